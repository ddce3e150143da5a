package dev.awf.internal.base.postgres

import java.lang.reflect.Proxy
import java.sql.ResultSet

/** The text is a name and a literal in a statement, which both stay as they are, and a value, which comes back as it was stored. */
fun fuzzStatementText(text: String) {
    val quoted = "\"${text.replace("\"", "\"\"")}\", '${text.replace("'", "''")}'"
    val statement = StatementText.of("SELECT $quoted FROM runs WHERE id = ?2 AND at = ?", "\"s\"")
    check(statement == StatementText("SELECT $quoted FROM \"s\".runs WHERE id = ? AND at = ?", listOf(1, 2))) { "the driver gets $statement" }

    val stored = NulEscapes.encode(text)
    val row = Proxy.newProxyInstance(StatementText::class.java.classLoader, arrayOf(ResultSet::class.java)) { _, _, _ -> stored } as ResultSet
    check('\u0000' !in stored && NulEscapes.decoding(row).getString(1) == text) { "the value has changed" }
}
