package dev.awf.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import kotlin.io.path.exists

private const val RELEASES = "/repos/acme/garden/releases?per_page=100"

class GitHubTest : FunSpec({
    fun hub(body: Project.(api: Site, files: Site) -> Unit) = Site().use { api -> Site().use { files -> project().offline(api.url).body(api, files) } }

    test("the highest stable release is found on any page, and only the API gets the token") {
        hub { api, files ->
            env["GITHUB_TOKEN"] = "t0ken"
            val unfit =
                listOf(
                    files.release("3.0.0") + ("draft" to true),
                    files.release("2.1.0") + ("prerelease" to true),
                    files.release("2.0.0-rc.1"),
                    mapOf("tag_name" to "nightly"),
                )
            api.json(RELEASES, unfit + files.release("1.9.0"), headers = mapOf("Link" to """<${api.url}/p2>; rel="next", <${api.url}/p9>; rel="last""""))
            api.json("/p2", listOf(files.release("1.10.0")))
            awf("wf", "install", "acme/garden@v1.9.0").exits(0)
            file("acme/garden/manifest.yaml")
            awf("wf", "update", "garden").exits(0)
            gardenVersion() shouldBe "1.10.0"
            awf("wf", "update", "garden").exits(0).says("up to date")
            awf("wf", "install", "acme/garden@1.9").exits(1).says("no release 1.9", "1.10.0, 1.9.0")
            awf("wf", "install", "acme/garden@2.0.0-rc.1", "--force").exits(0)
            awf("wf", "update", "garden", "-f", "json").exits(0).json.text("version") shouldBe "2.0.0-rc.1"
            api.authorizations.values.toSet() shouldBe setOf("Bearer t0ken")
            files.authorizations.values.toSet() shouldBe setOf("")
        }
    }

    test("a private release's assets come through the API, with gh's token, which no redirect carries on") {
        hub { api, files ->
            file("bin/gh", "#!/bin/sh\necho \"from-\$1-\$2\"")
            val assets = listOf("garden.tar.gz", "checksums.txt").map { name ->
                api.pages["/assets/$name"] = Site.Page(status = 302, headers = mapOf("Location" to "${files.url}/0.1.0/$name"))
                mapOf("name" to name, "url" to "${api.url}/assets/$name", "browser_download_url" to "${files.url}/private")
            }
            api.json(RELEASES, listOf(files.release("0.1.0") + ("assets" to assets)))
            awf("wf", "install", "acme/garden").exits(0)
            api.authorizations.values.toSet() shouldBe setOf("Bearer from-auth-token")
            files.authorizations.values.toSet() shouldBe setOf("")
        }
    }

    test("a release that its checksums do not vouch for is refused") {
        hub { api, files ->
            api.json(RELEASES, listOf(files.release("1.0.0"), files.release("0.9.0") + ("assets" to emptyList<Any>())))
            files.pages["/1.0.0/garden.tar.gz"] = Site.Page(tarGz(garden("6.6.6")))
            awf("wf", "install", "acme/garden").exits(1).says("USER.PACK.INVALID", "fails its checksum")
            files.pages["/1.0.0/checksums.txt"] = Site.Page()
            awf("wf", "install", "acme/garden").exits(1).says("no SHA-256 checksum")
            awf("wf", "install", "acme/garden@0.9.0").exits(1).says("no .tar.gz")
            dir.resolve(".awf").exists() shouldBe false
        }
    }

    test("GitHub's refusals say what to do") {
        hub { api, _ ->
            fun install() = awf("wf", "install", "acme/garden")
            install().exits(1).says("cannot find the repository acme/garden", "GITHUB_TOKEN")
            api.json(RELEASES, mapOf("message" to "Bad credentials"), 401)
            install().exits(4).says("SYSTEM.NETWORK.FAILED", "Bad credentials")
            api.json(RELEASES, "", 403, mapOf("x-ratelimit-remaining" to "0", "x-ratelimit-reset" to "1800000000"))
            install().exits(4).says("rate limit", "2027-01-15T08:00:00Z", "set GITHUB_TOKEN")
            api.json(RELEASES, "", 429, mapOf("retry-after" to "30"))
            install().exits(4).says("in 30 seconds")
            api.pages[RELEASES] = Site.Page("<html>".toByteArray())
            install().exits(4).says("does not answer as GitHub")
            offline()
            install().exits(1).says("GITHUB_API_URL is not")
        }
    }

    test("search sends the words as text") {
        hub { api, _ ->
            val item = mapOf("full_name" to "acme/garden", "description" to null, "stargazers_count" to 7)
            api.json("/search/repositories?q=topic%3Aawf-workflow+a%26b+c&sort=stars&per_page=100", mapOf("items" to listOf(item)))
            awf("wf", "search", "a&b", "c").exits(0).says("acme/garden  7")
            awf("wf", "search", "a&b c", "--output", "json").jsonList.single().whole("stargazers_count") shouldBe 7
        }
    }
})
