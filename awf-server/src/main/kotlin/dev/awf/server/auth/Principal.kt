package dev.awf.server.auth

/** Who is calling. */
public class Principal(public val userId: String)
