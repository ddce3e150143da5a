package com.example.billing;

import dev.awf.Awf;
import dev.awf.Run;
import dev.awf.workflow.CodeState;
import dev.awf.workflow.ForEachState;
import dev.awf.workflow.Ref;
import dev.awf.workflow.RetryPolicy;
import dev.awf.workflow.ValueType;
import dev.awf.workflow.Workflow;
import dev.awf.workflow.WorkflowBuilder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Charges some invoices. Kill it halfway and start it again: it goes on with the invoice that it was at. */
public final class Billing {
    record Invoice(int number, long cents) {}

    private Billing() {}

    static Workflow billing() {
        WorkflowBuilder w = Workflow.builder("billing");
        Ref<Integer> count = w.input("count", Integer.class).min(1);
        CodeState<List<Invoice>> load =
                w.code("load", ValueType.listOf(Invoice.class)).runs(step -> openInvoices(step.get(count)));
        ForEachState<Invoice> each = w.forEach("each", load.result(), Invoice.class);
        each.body(w.action("charge", step -> charge(step.get(each.item()), step.idempotencyKey()))
                .retry(RetryPolicy.attempts(3).delay(Duration.ofSeconds(1))));
        w.start(load).then(each).then(w.success("done").result("Charged " + count + " invoices"));
        return w.build();
    }

    public static void main(String[] args) throws InterruptedException {
        Workflow billing = billing();
        try (Awf awf =
                Awf.builder().storage(Path.of("billing-data")).workflow(billing).build()) {
            List<Run> unfinished = awf.recover().resumed();
            Run run = unfinished.isEmpty() ? awf.start(billing, Map.of("count", 6)) : unfinished.get(0);
            System.out.println(run.await().result(String.class));
        }
    }

    private static List<Invoice> openInvoices(int count) {
        System.out.println("Loading invoices");
        return IntStream.rangeClosed(1, count)
                .mapToObj(n -> new Invoice(n, n * 250L))
                .toList();
    }

    /** A real payment service would take the key, and ignore a second request with it. */
    private static void charge(Invoice invoice, String key) throws InterruptedException {
        System.out.println("Charging invoice " + invoice.number() + " with key " + key);
        Thread.sleep(400);
    }
}
