package com.example.words

import kotlinx.serialization.Serializable

@Serializable
data class Stats(val words: Int, val longest: String)
