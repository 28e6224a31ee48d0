# The demo's roles. app-config.yaml maps the groups to tiers.
apiVersion: backstage.io/v1alpha1
kind: Group
metadata: { name: everyone, title: Everyone }
spec: { type: team, children: [] }
---
apiVersion: backstage.io/v1alpha1
kind: Group
metadata: { name: viewers, title: Viewers }
spec: { type: team, parent: everyone, children: [] }
---
apiVersion: backstage.io/v1alpha1
kind: Group
metadata: { name: support, title: Support }
spec: { type: team, parent: everyone, children: [] }
---
apiVersion: backstage.io/v1alpha1
kind: Group
metadata: { name: engineering, title: Engineering }
spec: { type: team, parent: everyone, children: [] }
---
apiVersion: backstage.io/v1alpha1
kind: Group
metadata: { name: shop-team, title: Shop team }
spec: { type: team, parent: engineering, children: [] }
---
apiVersion: backstage.io/v1alpha1
kind: Group
metadata: { name: service-leads, title: Service leads }
spec: { type: team, parent: engineering, children: [] }
---
apiVersion: backstage.io/v1alpha1
kind: Group
metadata: { name: sre-platform, title: SRE platform }
spec: { type: team, parent: engineering, children: [] }
---
apiVersion: backstage.io/v1alpha1
kind: Group
metadata: { name: security, title: Security }
spec: { type: team, parent: everyone, children: [] }
---
apiVersion: backstage.io/v1alpha1
kind: Group
metadata: { name: sales, title: Sales }
spec: { type: team, parent: everyone, children: [] }
---
apiVersion: backstage.io/v1alpha1
kind: User
metadata: { name: reader }
spec:
  profile: { email: reader@example.com }
  memberOf: [viewers]
---
apiVersion: backstage.io/v1alpha1
kind: User
metadata: { name: triager }
spec:
  profile: { email: triager@example.com }
  memberOf: [support]
---
apiVersion: backstage.io/v1alpha1
kind: User
metadata: { name: writer }
spec:
  profile: { email: writer@example.com }
  memberOf: [shop-team]
---
apiVersion: backstage.io/v1alpha1
kind: User
metadata: { name: maintainer }
spec:
  profile: { email: maintainer@example.com }
  memberOf: [service-leads]
---
apiVersion: backstage.io/v1alpha1
kind: User
metadata: { name: admin }
spec:
  profile: { email: admin@example.com }
  memberOf: [sre-platform]
---
apiVersion: backstage.io/v1alpha1
kind: User
metadata: { name: auditor }
spec:
  profile: { email: auditor@example.com }
  memberOf: [security]
---
apiVersion: backstage.io/v1alpha1
kind: User
metadata: { name: outsider }
spec:
  profile: { email: outsider@example.com }
  memberOf: [sales]
