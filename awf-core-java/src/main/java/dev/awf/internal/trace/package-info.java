/** Spans around a run's work. Only {@link dev.awf.internal.trace.OtelTracer} knows OpenTelemetry. */
@NullMarked
package dev.awf.internal.trace;

import org.jspecify.annotations.NullMarked;
