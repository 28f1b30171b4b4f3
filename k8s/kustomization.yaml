# kubectl apply -k k8s. The pods wait for two Secrets, sweep-certs and sweep-database: docs/operations.md makes them.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: sweep

resources:
  - namespace.yaml
  - coordinators.yaml
  - workers.yaml
  - network-policy.yaml
  # To use your own PostgreSQL, remove this line and change SWEEP_DB below.
  - postgres.yaml

# Point this at the registry to which you pushed the image of deploy/Dockerfile.
images:
  - name: sweepcluster
    newName: sweepcluster
    newTag: 0.6.0

configMapGenerator:
  - name: sweep-node
    literals:
      - SWEEP_JOIN=coordinator-0.coordinators:7470,coordinator-1.coordinators:7470,coordinator-2.coordinators:7470
      # Where pods have only IPv6 addresses, this is "SWEEP_BIND=::".
      - SWEEP_BIND=0.0.0.0
      - SWEEP_PORT=7470
      - SWEEP_API_PORT=7480
      - SWEEP_CERTS=/certs
  - name: sweep-coordinator
    literals:
      # The password comes from the Secret sweep-database.
      - SWEEP_DB=postgres://sweep@postgres:5432/sweep

patches:
  - path: node-patch.yaml
    target:
      labelSelector: app.kubernetes.io/name=sweep
      kind: StatefulSet|Deployment
