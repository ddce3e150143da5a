package dev.awf.internal.agent;

import dev.awf.internal.schema.Settings;

/**
 * One call's rendered input.
 *
 * @param systemPrompt empty if there is none
 * @param wantsJson whether the answer is for a program, so that a CLI's events are shown in place of its text
 */
record Question(String prompt, String systemPrompt, Settings options, boolean wantsJson) {}
