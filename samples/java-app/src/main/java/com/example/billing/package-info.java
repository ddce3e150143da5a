/** A durable workflow in plain Java. */
@NullMarked
package com.example.billing;

import org.jspecify.annotations.NullMarked;
