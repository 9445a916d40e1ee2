# See docs/cluster.md for the secrets that this needs.
apiVersion: v1
kind: Service
metadata:
  name: redis
spec:
  selector: {app: dmapf-redis}
  ports:
    - {name: redis, port: 6379}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: dmapf-redis
spec:
  serviceName: redis
  replicas: 1
  selector:
    matchLabels: {app: dmapf-redis}
  template:
    metadata:
      labels: {app: dmapf-redis}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 999, fsGroup: 999}
      containers:
        - name: redis
          image: redis:7
          args: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory, 2gb, --maxmemory-policy, noeviction, --save, "",
                 --requirepass, "$(DMAPF_REDIS_PASSWORD)", --port, "0", --tls-port, "6379",
                 --tls-ca-cert-file, /etc/dmapf/tls/ca.pem, --tls-cert-file, /etc/dmapf/tls/redis.pem, --tls-key-file, /etc/dmapf/tls/redis.key]
          env:
            - name: DMAPF_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: dmapf-redis, key: password}
          # Twice the maxmemory above, since Redis copies its data while it rewrites its log.
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          readinessProbe:
            tcpSocket: {port: 6379}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tls, mountPath: /etc/dmapf/tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: dmapf-redis-tls}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
