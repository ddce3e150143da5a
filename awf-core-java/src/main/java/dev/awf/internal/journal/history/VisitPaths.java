package dev.awf.internal.journal.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.awf.internal.base.error.CodedException;
import dev.awf.internal.base.value.Values;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The name of a visit, such as {@code each[2]/call@3/test#2}: the second visit of {@code test} in the third attempt
 * of {@code call}, in round 2 (from 0) of {@code each}. All up to the last slash is its <em>scope</em>. A workflow's
 * clean-up has scopes of its own, as in {@code @finally/release} and {@code call/@undo[3]/refund}. An item of a
 * map has a path too, such as {@code each[2]}.
 */
public final class VisitPaths {
    private static final String SPECIAL = "%/#@[";

    private static final String FINALLY = "@finally/";
    private static final String UNDO = "@undo[";

    private VisitPaths() {}

    /** The {@code nth} visit, from 1, of a state within a scope. The top level's scope is empty. */
    public static String visit(String scope, String state, int nth) {
        StringBuilder path = new StringBuilder(scope);
        for (int i = 0; i < state.length(); i++) {
            char c = state.charAt(i);
            if (SPECIAL.indexOf(c) < 0) {
                path.append(c);
            } else {
                path.append('%').append(Integer.toHexString(c));
            }
        }
        return (nth > 1 ? path.append('#').append(nth) : path).toString();
    }

    /** The scope of a parallel's branches, or of the states of a group, an item or a sub-workflow. */
    public static String inside(String path, int attempt) {
        return attempt(path, attempt) + "/";
    }

    public static String round(String path, int attempt, long index) {
        return item(path, attempt, index) + "/";
    }

    public static String item(String path, int attempt, long index) {
        return attempt(path, attempt) + "[" + index + "]";
    }

    /** Whether this is the path of a map's item, and not that of a visit or a scope. */
    public static boolean isItem(String path) {
        return path.lastIndexOf('[') > path.lastIndexOf('/');
    }

    /** The scope of the {@code finally} states of the workflow whose top level has this scope. */
    public static String finalScope(String scope) {
        return scope + FINALLY;
    }

    /** As {@link #finalScope}, for the state that carries out the compensation with this number. */
    public static String undoScope(String scope, long number) {
        return scope + UNDO + number + "]/";
    }

    /** Whether a path, or what follows a scope in one, passes through a clean-up. */
    public static boolean isInCleanup(String path) {
        return path.startsWith(FINALLY) || path.startsWith(UNDO) || path.contains("/@");
    }

    /** The scope of the workflow whose clean-up this visit is directly in; null if it is in none directly. */
    static @Nullable String cleanedScope(String path) {
        int slash = path.lastIndexOf('/');
        int start = path.lastIndexOf('/', slash - 1) + 1;
        return slash > 0 && path.charAt(start) == '@' && !isItem(path) ? path.substring(0, start) : null;
    }

    /** The number of the compensation that this visit carries out; -1 if it is no such visit. */
    static long undoNumber(String path) {
        String cleaned = cleanedScope(path);
        return cleaned != null && path.startsWith(UNDO, cleaned.length()) ? roundOf(scope(path)) : -1;
    }

    /** The index of the round that this visit is directly in; null if what encloses it is not a loop. */
    public static @Nullable Long roundAround(String path) {
        String scope = scope(path);
        boolean isRound = scope.lastIndexOf('[') > scope.lastIndexOf('/', scope.length() - 2);
        return isRound && cleanedScope(path) == null ? roundOf(scope) : null;
    }

    /** The index of the round whose scope this is. */
    static long roundOf(String scope) {
        try {
            return Long.parseLong(scope.substring(scope.lastIndexOf('[') + 1, scope.lastIndexOf(']')));
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            throw CodedException.damagedRun(e);
        }
    }

    private static String attempt(String path, int attempt) {
        return attempt > 1 ? path + "@" + attempt : path;
    }

    /** Whether {@code inner} lies in this attempt of the visit at {@code path}, which encloses it. */
    public static boolean isInAttempt(String inner, String path, int attempt) {
        String prefix = attempt(path, attempt);
        return path.isEmpty() || inner.startsWith(prefix + "/") || inner.startsWith(prefix + "[");
    }

    /** The names of the states on a path, outermost first. */
    public static List<String> states(String path) {
        List<String> states = new ArrayList<>();
        for (String visit : Values.split(path, "/")) {
            if (!visit.startsWith("@")) {
                states.add(decode(before("#@[", visit)));
            }
        }
        return states;
    }

    /** A visit's path without the numbers of its attempts. */
    public static String withoutAttempts(String path) {
        return path.replaceAll("@\\d+(?=[/\\[]|$)", "");
    }

    /** One segment of a path without its attempt and its round or item. */
    public static String withoutAttempt(String segment) {
        return segment.startsWith("@") ? segment : before("@[", segment);
    }

    /** No regular expression, since this runs for every step. */
    private static String before(String marks, String segment) {
        int end = 0;
        while (end < segment.length() && marks.indexOf(segment.charAt(end)) < 0) {
            end++;
        }
        return segment.substring(0, end);
    }

    private static String decode(String name) {
        try {
            return name.indexOf('%') < 0 ? name : URLDecoder.decode(name.replace("+", "%2b"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw CodedException.damagedRun(e);
        }
    }

    public static String state(String path) {
        List<String> last = states(path.substring(scope(path).length()));
        if (last.isEmpty()) {
            throw CodedException.damagedRun(new IllegalArgumentException("the path '" + path + "' names no state"));
        }
        return last.get(0);
    }

    static String scope(String path) {
        return path.substring(0, path.lastIndexOf('/') + 1);
    }

    /** The path of the round or item that this path is directly in, such as {@code each[2]}; else null. */
    static @Nullable String roundOrItemAround(String path) {
        String scope = requireNonNullElse(cleanedScope(path), scope(path));
        return scope.endsWith("]/") ? scope.substring(0, scope.length() - 1) : null;
    }

    /** The path itself, and those of the run and of the visits, rounds and items that enclose it. */
    static List<String> around(String path) {
        List<String> paths = new ArrayList<>(List.of(""));
        for (String inner = path; !inner.isEmpty(); inner = parent(inner)) {
            paths.add(inner);
            String roundOrItem = roundOrItemAround(inner);
            if (roundOrItem != null) {
                paths.add(roundOrItem);
            }
        }
        return paths;
    }

    /** The earliest of the deadlines, by path, of the visits around this one. None reaches into a clean-up. */
    public static <T extends Comparable<T>> @Nullable T enclosingDeadline(String path, Map<String, T> deadlines) {
        T earliest = null;
        for (String outer = parent(path); !outer.isEmpty(); outer = parent(outer)) {
            T own = isInCleanup(path.substring(outer.length())) ? null : deadlines.get(outer);
            earliest = own != null && (earliest == null || own.compareTo(earliest) < 0) ? own : earliest;
        }
        return earliest;
    }

    /** The visit that encloses this visit or item; empty at the top level. */
    public static String parent(String path) {
        if (isItem(path)) {
            return parent(path + "/");
        }
        String cleaned = cleanedScope(path);
        if (cleaned != null) {
            return parent(cleaned);
        }
        int slash = path.lastIndexOf('/');
        int end = path.lastIndexOf('/', slash - 1) + 1;
        while (end < slash && path.charAt(end) != '@' && path.charAt(end) != '[') {
            end++;
        }
        return slash < 0 ? "" : path.substring(0, end);
    }
}
