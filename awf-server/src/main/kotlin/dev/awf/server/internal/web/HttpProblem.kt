package dev.awf.server.internal.web

import kotlinx.serialization.Serializable

/** A request that is refused. Thrown anywhere in handling one, it is answered as `application/problem+json`. */
internal class HttpProblem(
    val status: Int,
    val detail: String,
    val errors: List<FieldError> = emptyList(),
    val headers: Map<String, String> = emptyMap(),
    cause: Throwable? = null,
) : RuntimeException(detail, cause, false, false) {
    companion object {
        /** [location] is such as `body.inputs` or `query.since`. */
        fun invalid(location: String, message: String) =
            HttpProblem(UNPROCESSABLE, "$location: $message", listOf(FieldError(location, message)))
    }
}

@Serializable
internal class FieldError(val location: String, val message: String)

@Serializable
internal class ProblemBody(val status: Int, val title: String, val detail: String, val errors: List<FieldError>? = null)

internal const val OK = 200
internal const val CREATED = 201
internal const val ACCEPTED = 202
internal const val NO_CONTENT = 204
internal const val PARTIAL = 206
internal const val BAD_REQUEST = 400
internal const val UNAUTHORIZED = 401
internal const val FORBIDDEN = 403
internal const val NOT_FOUND = 404
internal const val NOT_ALLOWED = 405
internal const val CONFLICT = 409
internal const val TOO_LARGE = 413
internal const val UNSUPPORTED_TYPE = 415
internal const val BAD_RANGE = 416
internal const val UNPROCESSABLE = 422
internal const val TOO_MANY = 429
internal const val SERVER_ERROR = 500
internal const val UNAVAILABLE = 503
