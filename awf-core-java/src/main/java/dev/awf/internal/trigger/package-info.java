/** Starts runs on schedules and for webhook deliveries. */
@NullMarked
package dev.awf.internal.trigger;

import org.jspecify.annotations.NullMarked;
