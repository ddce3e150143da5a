# Prints how many words its argument has.
printf '%s\n' "$1" | wc -w | tr -d ' '
