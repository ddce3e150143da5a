package dev.awf;

import java.util.List;
import java.util.Map;

/**
 * What {@link Awf#recover} did.
 *
 * @param resumed the runs that are going again
 * @param refused by id, those that stay interrupted, such as one that needs its secret input again
 */
public record Recovery(List<Run> resumed, Map<String, AwfException> refused) {}
