# What coordinators and workers have in common. The kind and name are placeholders: kustomization.yaml picks the targets.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      # Time to hand back leases and move coordinators before SIGKILL.
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      # A Service named sweep would otherwise set SWEEP_PORT.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: sweep
          image: sweepcluster
          ports:
            - { name: cluster, containerPort: 7470 }
            - { name: api, containerPort: 7480 }
          startupProbe:
            httpGet: { path: /healthz, port: api, scheme: HTTPS }
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: api, scheme: HTTPS }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: api, scheme: HTTPS }
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: certs, mountPath: /certs, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: certs
          secret:
            secretName: sweep-certs
            # 0440 in octal.
            defaultMode: 288
            items:
              - { key: ca.crt, path: ca.crt }
              - { key: tls.crt, path: tls.crt }
              - { key: tls.key, path: tls.key }
              - { key: token, path: token }
        - name: tmp
          emptyDir: {}
