package dev.awf.internal.base.secret

/** The first line is a secret, and the rest is printed around it. Sealing loses nothing, whatever looks like a marker. */
fun fuzzSecrets(text: String) {
    val secret = "key-${text.substringBefore('\n')}-end"
    val printed = text.substringAfter('\n', "").let { "$it $secret $it" }
    val secrets = Secrets().apply { withhold("token", secret) }
    val sealed = secrets.seal(printed)
    check(secrets.open(sealed) == printed) { "it is opened as ${secrets.open(sealed)}" }
    check(listOf(sealed, Secrets.show(sealed), secrets.mask(printed)).none { secret in it }) { "the secret shows" }
}

/** The text is a proxy variable, whose credentials are hidden and are no part of its address. */
fun fuzzProxyLogin(text: String) {
    val login = ProxyLogin.of(text)
    check('@' !in login.address && (login.written.isEmpty() || login.written in login.secrets())) { "read as $login" }
    check(login.authorization().all { it in ' '..'~' }) { "the header is ${login.authorization()}" }
}
