package dev.awf.internal.secret;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.awf.internal.error.CodedException;
import dev.awf.internal.error.ErrorCode;
import dev.awf.internal.value.Json;
import dev.awf.internal.value.JsonReader;
import dev.awf.internal.value.Values;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The secret values of one run. Safe for any thread.
 *
 * <p>Text that is shown is <em>masked</em>. Text that is stored is <em>sealed</em>: each secret in it becomes a marker
 * between U+FDD0 and U+FDD1, which a resumed run {@linkplain #open opens} and any other reader {@linkplain #show shows}
 * as a mask. The marker of a {@code secret: true} input only names it. That of a value that is secret by its name is
 * {@code =} and the value in base64. An empty marker is a literal U+FDD0.
 */
public final class Secrets {
    public static final String MASK = "***";

    private static final char OPEN = '\uFDD0';
    private static final char CLOSE = '\uFDD1';
    /** A shorter value that is secret only by its name would mask too much innocent text. */
    private static final int MIN_LENGTH = 6;

    private static final List<String> PREFIXES = List.of("SECRET_", "API_KEY", "APIKEY", "PASSWORD", "TOKEN");
    private static final List<String> SUFFIXES = List.of("_SECRET", "_API_KEY", "_PASSWORD", "_TOKEN");

    private final Map<String, String> masks = new ConcurrentHashMap<>();
    private final Map<String, String> markers = new ConcurrentHashMap<>(Map.of("" + OPEN, marker("")));
    private final Map<String, String> withheld = new ConcurrentHashMap<>();

    private final boolean travelling;

    public Secrets() {
        this(false);
    }

    private Secrets(boolean travelling) {
        this.travelling = travelling;
    }

    /**
     * For a run that moves between machines, and is stored encrypted. Every marker holds its value, and whoever opens one
     * masks that value from then on.
     */
    public static Secrets travelling(List<String> known) {
        Secrets secrets = new Secrets(true);
        known.forEach(secrets::learn);
        return secrets;
    }

    /** All that it masks. */
    public List<String> known() {
        return List.copyOf(new TreeSet<>(masks.keySet()));
    }

    /** Masks exactly this text, however short, and lets it be stored. */
    private void learn(String form) {
        masks.put(form, MASK);
        markers.putIfAbsent(form, marker("=" + Base64.getEncoder().encodeToString(form.getBytes(UTF_8))));
    }

    public static boolean isSecretName(String name) {
        String upper = name.toUpperCase(Locale.ROOT);
        for (String prefix : PREFIXES) {
            if (upper.startsWith(prefix)) {
                return true;
            }
        }
        for (String suffix : SUFFIXES) {
            if (upper.endsWith(suffix)) {
                return true;
            }
        }
        return false;
    }

    /** Masks those of these inputs or variables that are secret by their name. */
    public void addByName(Map<String, ? extends @Nullable Object> values) {
        for (Map.Entry<String, ? extends @Nullable Object> entry : values.entrySet()) {
            if (entry.getValue() != null && isSecretName(entry.getKey())) {
                add(Values.text(entry.getValue()));
            }
        }
    }

    /** Masks a value, but lets it be stored. */
    public void add(String value) {
        lines(value).forEach(this::learn);
        for (String form : forms(value)) {
            if (form.length() >= MIN_LENGTH) {
                learn(form);
            }
        }
    }

    /** As {@link #add}, for a value made from others. If one of those is withheld, it stays out of the store. */
    public void addComposed(String value) {
        if (withheld.values().stream().noneMatch(part -> !part.isBlank() && value.contains(part))) {
            add(value);
        } else {
            forms(value).forEach(form -> masks.put(form, MASK));
        }
    }

    /** Masks a value of any length, and has it stored only as a reference to {@code name}. */
    public void withhold(String name, String value) {
        List<String> forms = forms(value);
        if (travelling) {
            forms.stream().filter(form -> !form.isBlank()).forEach(this::learn);
            return;
        }
        for (int i = 0; i < forms.size(); i++) {
            String reference = i + ":" + name;
            withheld.put(reference, forms.get(i));
            if (!forms.get(i).isBlank()) {
                masks.put(forms.get(i), MASK);
                // The first name stays: the run's own inputs come first, and are the ones that a resume is given.
                markers.merge(forms.get(i), marker(reference), (old, added) -> old.charAt(1) == '=' ? added : old);
            }
        }
    }

    /** As {@link #withhold}, and for each text of some length within a list, a map or their JSON, or each line of other text. */
    public void withholdAll(String name, @Nullable Object value) {
        String whole = Values.text(value);
        withhold(name, whole);
        Object data = value instanceof String ? JsonReader.objectOrNull(whole) : value;
        Set<String> parts = new TreeSet<>(value instanceof String ? lines(whole) : List.of());
        Values.mapLeaves(
                data instanceof Map || data instanceof List ? data : null,
                leaf -> leaf instanceof String text && text.length() >= MIN_LENGTH && parts.add(text));
        int index = 0;
        for (String part : parts) {
            withhold(name + "#" + index++, part);
        }
    }

    /** Those of some length, if there are several and it is not JSON. A shell that splits words joins them otherwise. */
    private static List<String> lines(String value) {
        List<String> lines = new ArrayList<>();
        if (value.strip().indexOf('\n') >= 0 && JsonReader.objectOrNull(value) == null) {
            for (String line : Values.split(value, "\n")) {
                if (line.strip().length() >= MIN_LENGTH) {
                    lines.add(line.strip());
                }
            }
        }
        return lines;
    }

    /** A value as given, trimmed, and as it stands inside a JSON string. The order is part of the stored format. */
    private static List<String> forms(String value) {
        String quoted = Json.write(value);
        return List.of(value, value.strip(), quoted.substring(1, quoted.length() - 1));
    }

    private static String marker(String content) {
        return OPEN + content + CLOSE;
    }

    public boolean isEmpty() {
        return masks.isEmpty();
    }

    public String mask(String text) {
        return isEmpty() ? text : masking().last(text);
    }

    public Replacer masking() {
        return new Replacer(masks);
    }

    public String seal(String text) {
        return isEmpty() && text.indexOf(OPEN) < 0 ? text : sealing().last(text);
    }

    public Replacer sealing() {
        return new Replacer(markers);
    }

    /**
     * Sealed text as it was.
     *
     * @throws CodedException if it refers to a secret that this run has not been given
     */
    public String open(String sealed) {
        return replaceMarkers(sealed, content -> {
            String value = content.startsWith("=") ? decode(content.substring(1)) : withheld.get(content);
            if (value == null) {
                throw new CodedException(
                        ErrorCode.VALIDATION_FAILED,
                        "a stored result holds the secret '" + content.substring(content.indexOf(':') + 1)
                                + "', which is no longer known",
                        "resume with --from and the state that gave the result");
            }
            if (travelling) {
                learn(value);
            }
            return value;
        });
    }

    private static String decode(String base64) {
        try {
            return new String(Base64.getDecoder().decode(base64), UTF_8);
        } catch (IllegalArgumentException e) {
            throw CodedException.damagedRun(e);
        }
    }

    /** Sealed text, or the tail of some, with its secrets masked. It needs none of their values. */
    public static String show(String sealed) {
        int close = sealed.indexOf(CLOSE);
        boolean startsInMarker = close >= 0 && sealed.lastIndexOf(OPEN, close) < 0;
        return replaceMarkers(startsInMarker ? MASK + sealed.substring(close + 1) : sealed, content -> MASK);
    }

    /** As {@link #show}, for the start of some sealed text, which may end in the middle of a marker. */
    public static String showStart(String sealed) {
        int open = sealed.lastIndexOf(OPEN);
        return show(open > sealed.lastIndexOf(CLOSE) ? sealed.substring(0, open) : sealed);
    }

    private static String replaceMarkers(String sealed, UnaryOperator<String> replacement) {
        StringBuilder out = new StringBuilder();
        int at = 0;
        for (int open = sealed.indexOf(OPEN); open >= 0; open = sealed.indexOf(OPEN, at)) {
            int close = sealed.indexOf(CLOSE, open);
            if (close < 0) {
                break;
            }
            out.append(sealed, at, open);
            out.append(close == open + 1 ? "" + OPEN : replacement.apply(sealed.substring(open + 1, close)));
            at = close + 1;
        }
        return at == 0 ? sealed : out.append(sealed, at, sealed.length()).toString();
    }
}
