# Only nodes reach nodes. The API and metrics also admit pods, in any namespace, with the label sweep-client=true.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: nodes
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: sweep }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: sweep }
      ports:
        - { port: cluster }
    - from:
        - namespaceSelector: {}
          podSelector:
            matchLabels: { sweep-client: "true" }
      ports:
        - { port: api }
