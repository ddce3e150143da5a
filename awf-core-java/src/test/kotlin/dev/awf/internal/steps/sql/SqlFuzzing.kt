package dev.awf.internal.steps.sql

import dev.awf.internal.base.sql.Dialect
import dev.awf.internal.fuzz.unlessRefused

/** What goes to the driver must be the same statement, with as many placeholders. No database sees it. */
fun fuzzSqlScanner(sql: String) {
    for (dialect in Dialect.entries) {
        val first = unlessRefused(sql) { SqlScanner.scan(sql, dialect) } ?: continue
        unlessRefused(sql) { first.checkArguments(1) }
        val again = SqlScanner.scan(first.text, dialect)
        check(again.slots.size == first.slots.size && again.text == first.text) { "$dialect: $first is read again as $again" }
    }
}
