package dev.awf.testkit.internal

import dev.awf.internal.concurrent.Cancellation
import dev.awf.internal.engine.Scheduler
import dev.awf.internal.run.ThreadScheduler
import java.time.Duration
import java.time.Instant
import java.util.concurrent.locks.ReentrantLock
import kotlin.concurrent.withLock

/**
 * A clock that jumps to the next timer whenever every thread of the run is waiting for one. While any does real work,
 * time passes as usual, so a real step that hangs still times out.
 */
internal class SkippingScheduler : Scheduler {
    private class Timer(val due: Duration, val action: Runnable)

    private val real = ThreadScheduler()
    private val lock = ReentrantLock()
    private val changed = lock.newCondition()
    private val timers = ArrayList<Timer>()
    private var working = 1

    @Volatile
    var skipped: Duration = Duration.ZERO
        private set

    override fun now(): Instant = real.now() + skipped

    /** The middle, so that jitter makes no test differ between runs. */
    override fun random() = MIDDLE

    override fun after(delay: Duration, action: Runnable): Cancellation.Registration {
        val timer = lock.withLock { Timer(skipped + delay, action).also(timers::add) }
        val inRealTime = real.after(delay) { lock.withLock { fire(timer) } }
        return Cancellation.Registration {
            inRealTime.close()
            lock.withLock { timers -= timer }
        }
    }

    override fun sleep(duration: Duration, cancellation: Cancellation) {
        val waiter = Waiter()
        after(duration, waiter::wake).use { cancellation.onCancel(waiter::wake).use { waiter.await() } }
    }

    override fun forks(): Scheduler.Forks = object : Scheduler.Forks {
        private val threads = real.forks()
        private var ended = 0
        private var parent: Waiter? = null

        override fun start(id: Int, work: Runnable) {
            lock.withLock { working++ }
            threads.start(id) {
                try {
                    work.run()
                } finally {
                    lock.withLock {
                        ended++
                        parent?.wake()
                        rest()
                    }
                }
            }
        }

        override fun next(): Int {
            lock.withLock {
                if (ended == 0) Waiter().also { parent = it }.await()
                ended--
            }
            return threads.next()
        }
    }

    private fun fire(timer: Timer) {
        if (timers.remove(timer)) timer.action.run()
    }

    private fun rest() {
        working--
        while (working == 0) {
            val next = timers.minByOrNull { it.due } ?: return
            skipped = maxOf(skipped, next.due)
            fire(next)
        }
    }

    /** Whoever wakes a thread counts it as working at once, so that time cannot jump before it has run. */
    private inner class Waiter {
        private var resting = false
        private var woken = false

        fun await() = lock.withLock {
            if (!woken) {
                resting = true
                rest()
            }
            while (!woken) changed.awaitUninterruptibly()
        }

        fun wake() = lock.withLock {
            if (resting && !woken) working++
            woken = true
            changed.signalAll()
        }
    }

    private companion object {
        const val MIDDLE = 0.5
    }
}
