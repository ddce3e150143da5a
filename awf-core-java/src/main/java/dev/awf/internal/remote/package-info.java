/**
 * Runs on a cluster of workers. The interpreter is a replayed workflow there ({@link Conductor}), each attempt at a
 * step a task for some worker ({@link Performer}), and the cluster's history takes the place of the journal
 * ({@link ClusterStore}). The cluster itself is behind {@link Cluster} and {@link Substrate}.
 */
@NullMarked
package dev.awf.internal.remote;

import org.jspecify.annotations.NullMarked;
