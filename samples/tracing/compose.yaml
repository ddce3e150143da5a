# Jaeger, to look at traces: docker compose -f samples/tracing/compose.yaml up -d
# Then run with --otel-exporter localhost:4317, and open http://localhost:16686.
services:
  jaeger:
    image: jaegertracing/jaeger:2.10.0
    ports:
      - "127.0.0.1:16686:16686"
      - "127.0.0.1:4317:4317"
      - "127.0.0.1:4318:4318"
