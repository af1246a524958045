# yaml-language-server: $schema=../gateway.schema.json
#
# `laces-gateway demo` runs this project. To run its two halves yourself, from this folder:
#   laces-gateway sandbox --save-secret .env
#   laces-gateway serve --watch

upstreams:
  hub:
    kind: laces
    url: http://127.0.0.1:8788 # the sandbox; Laces itself is https://hub.laces.tech
    auth: { scheme: laces-token, secret: LACES_TOKEN }

datasets:
  fleet:
    description: A town's vehicles, and the class library that describes them.
    upstream: hub
    publication: example/fleet/vehicles
    graphs:
      library: example/fleet/library
    defaultGraphs: [library]
    prefixes:
      otl: https://example.org/fleet/def/
      id: https://example.org/fleet/id/
    languages: [en, nl] # of labels, in order of preference
    queries: queries
    cache: { ttl: 5m, staleWhileRevalidate: 1h, staleIfError: 1d }

callers:
  # Anyone may run the stored queries. The demo adds a manager, with a key that it makes on the spot.
  website:
    anonymous: true
    origins: ["*"]
    grants: { fleet: guest }
