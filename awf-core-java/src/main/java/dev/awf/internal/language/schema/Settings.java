package dev.awf.internal.language.schema;

import dev.awf.internal.base.error.ErrorCode;
import dev.awf.internal.base.source.Position;
import dev.awf.internal.base.source.Problems;
import dev.awf.internal.base.value.Values;
import dev.awf.internal.language.expr.Condition;
import dev.awf.internal.language.template.Template;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The checked values of a map's keys, each of the type that its {@link Shape} names. */
public final class Settings {
    /** {@code value} is null if what was written is wrong, which has been reported. */
    record Entry(@Nullable Object value, Position position, Position keyPosition) {}

    private final Map<String, Entry> entries;
    private final Position position;

    Settings(Map<String, Entry> entries, Position position) {
        this.entries = entries;
        this.position = position;
    }

    public static Settings empty(Position position) {
        return new Settings(Map.of(), position);
    }

    public Settings without(String... keys) {
        Map<String, Entry> rest = new LinkedHashMap<>(entries);
        List.of(keys).forEach(rest::remove);
        return new Settings(rest, position);
    }

    /** The keys that were written, in the order of their fields. */
    public Set<String> keys() {
        return entries.keySet();
    }

    /** Whether the key was written, rightly or not. */
    public boolean has(String key) {
        return entries.containsKey(key);
    }

    /** Where the key's value is, or else the map itself. */
    public Position position(String key) {
        Entry entry = entries.get(key);
        return entry == null ? position : entry.position();
    }

    /** Where the key itself is, or else the map. */
    public Position keyPosition(String key) {
        Entry entry = entries.get(key);
        return entry == null ? position : entry.keyPosition();
    }

    public Map<String, Position> keyPositions() {
        Map<String, Position> positions = new LinkedHashMap<>();
        for (String key : keys()) {
            positions.put(key, keyPosition(key));
        }
        return positions;
    }

    /** The key's value if it has one of this type. */
    public <T> @Nullable T get(String key, Class<T> type) {
        Entry entry = entries.get(key);
        return entry != null && type.isInstance(entry.value()) ? type.cast(entry.value()) : null;
    }

    public <T> T get(String key, Class<T> type, T fallback) {
        T value = get(key, type);
        return value == null ? fallback : value;
    }

    public String text(String key) {
        return get(key, String.class, "");
    }

    public boolean flag(String key) {
        return get(key, Boolean.class, false);
    }

    public int integer(String key, int fallback) {
        return get(key, Long.class, (long) fallback).intValue();
    }

    /** The constant that a {@link Shape.Choice} names. */
    public <E extends Enum<E>> E choice(String key, E fallback) {
        return text(key).isEmpty()
                ? fallback
                : Enum.valueOf(fallback.getDeclaringClass(), text(key).toUpperCase(Locale.ROOT));
    }

    public @Nullable Template template(String key) {
        return get(key, Template.class);
    }

    public <T> List<T> list(String key, Class<T> itemType) {
        List<T> items = new ArrayList<>();
        for (Object item : Values.list(get(key, List.class))) {
            items.add(itemType.cast(item));
        }
        return items;
    }

    /** The settings under a key; empty if it has none. */
    public Settings group(String key) {
        return get(key, Settings.class, empty(position(key)));
    }

    /** Reports an error unless exactly one of two keys was written. */
    public void requireOneOf(String first, String second, String owner, Problems problems) {
        if (!has(first) && !has(second)) {
            problems.error(ErrorCode.MISSING_FIELD, position, owner + " needs '" + first + "' or '" + second + "'", "");
        }
        refuseBoth(first, second, owner, problems);
    }

    public void refuseBoth(String first, String second, String owner, Problems problems) {
        if (has(first) && has(second)) {
            problems.error(
                    ErrorCode.INVALID_VALUE,
                    position(second),
                    owner + " has both '" + first + "' and '" + second + "'",
                    "keep one");
        }
    }

    /** Every template and condition under these keys, at any depth. */
    public List<Object> formulas(List<Field> fields) {
        List<Object> found = new ArrayList<>();
        for (Field field : fields) {
            collect(get(field.name(), Object.class), found);
        }
        return found;
    }

    private static void collect(@Nullable Object value, List<Object> found) {
        if (value instanceof Template || value instanceof Condition) {
            found.add(value);
        } else if (value instanceof TemplatedValue templated) {
            found.addAll(templated.templates());
        } else if (value instanceof Settings settings) {
            settings.entries.values().forEach(entry -> collect(entry.value(), found));
        } else if (value instanceof List<?> list) {
            list.forEach(item -> collect(item, found));
        }
    }
}
