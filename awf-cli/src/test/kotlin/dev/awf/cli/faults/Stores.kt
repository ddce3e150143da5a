package dev.awf.cli.faults

import dev.awf.cli.Project
import java.nio.file.Path
import java.sql.DriverManager

/** How many times each test strikes. */
val ROUNDS: Int = Integer.getInteger("awf.faults", 10)
val SEED: Int = Integer.getInteger("awf.seed", 1)

val Project.store: Path get() = home.resolve(".local/share/awf")

/** Runs a statement on a database, past AWF, and gives the first column. */
fun sql(file: Path, statement: String): List<String> = DriverManager.getConnection("jdbc:sqlite:$file").use { connection ->
    val rows = connection.createStatement().apply { execute(statement) }.resultSet
    generateSequence { rows?.takeIf { it.next() }?.getString(1) }.toList()
}

fun Project.integrity(database: String = "awf.db") = sql(store.resolve(database), "PRAGMA integrity_check").joinToString("\n")
