package dev.awf.cli

import dev.awf.cli.internal.packaging.LambdaRewriter
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import java.net.URLClassLoader
import javax.tools.ToolProvider

private val SOURCE = """
    import java.util.*;
    import java.util.function.*;

    public class Lambdas extends ArrayList<String> {
        interface Greeter {
            private String mark() { return "!"; }
            default Supplier<String> greeting(String name) { return () -> name + mark(); }
        }
        private final long base = 40;
        private Lambdas() {}
        private static long twice(long n) { return 2 * n; }
        private static Runnable idle() { return () -> {}; }
        @Override public int size() { return -1; }

        private List<Object> results(double half, int one) {
            Consumer<Long> dropsALong = Lambdas::twice;
            dropsALong.accept(1L);
            String misuse;
            try {
                misuse = "" + ((Function) (Function<String, Integer>) String::length).apply(1);
            } catch (ClassCastException e) {
                misuse = "refused";
            }
            return List.of(
                ((DoubleUnaryOperator) x -> base + half + one + x).applyAsDouble(1),
                ((Function<Integer, Long>) Lambdas::twice).apply(4),
                ((ToLongFunction<Character>) Lambdas::twice).applyAsLong('a'),
                ((ToLongFunction<String>) String::length).applyAsLong("abc"),
                ((ToIntFunction<String>) Integer::valueOf).applyAsInt("7"),
                ((Function<List<String>, Object>) List::size).apply(List.of("a")),
                ((Supplier<Lambdas>) Lambdas::new).get().base,
                ((IntFunction<int[]>) int[]::new).apply(3).length,
                ((IntSupplier) super::size).getAsInt(),
                new Greeter() {}.greeting("hi").get(),
                idle() == idle(),
                misuse);
        }

        public static String run() { return new Lambdas().results(0.5, 1).toString(); }
    }
""".trimIndent()

class LambdaRewriterTest : FunSpec({
    test("a rewritten lambda captures, converts and reaches private members as the JVM's own does") {
        val folder = tempdir()
        val source = folder.resolve("Lambdas.java").apply { writeText(SOURCE) }
        ToolProvider.getSystemJavaCompiler().run(null, null, null, "-nowarn", "-proc:none", "$source") shouldBe 0
        fun classes() = checkNotNull(folder.listFiles { file -> file.extension == "class" })
        fun run() = URLClassLoader(arrayOf(folder.toURI().toURL()), null).use { it.loadClass("Lambdas").getMethod("run").invoke(null) }
        val before = run()

        for (file in classes()) LambdaRewriter.rewrite(file.readBytes()).forEach { (name, bytes) -> folder.resolve(name).writeBytes(bytes) }

        before shouldBe "[42.5, 8, 194, 3, 7, 1, 40, 3, 0, hi!, true, refused]"
        run() shouldBe before
        classes().filter { "LambdaMetafactory" in it.readText(Charsets.ISO_8859_1) }.shouldBeEmpty()
    }
})
