# Silos need no Service: they and their clients find each other's pod addresses in Redis.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: dmapf-silo
spec:
  replicas: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app: dmapf-silo}
  template:
    metadata:
      labels: {app: dmapf-silo}
    spec:
      automountServiceAccountToken: false
      # A Service named dmapf would otherwise set DMAPF_PORT.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext: {runAsNonRoot: true}
      containers:
        - name: silo
          image: dmapf:0.1.0
          env:
            - name: DMAPF_ADDRESS
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - name: DMAPF_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: dmapf-redis, key: password}
          ports:
            - {name: silo, containerPort: 11111}
            - {name: gateway, containerPort: 30000}
            - {name: http, containerPort: 8080}
          # The silo takes its number of workers and its memory limits from these.
          resources:
            limits: {cpu: "4", memory: 8Gi}
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            timeoutSeconds: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/dmapf/tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: dmapf-silo-tls}
        - name: tmp
          emptyDir: {}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: dmapf-silo
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: dmapf-silo}
