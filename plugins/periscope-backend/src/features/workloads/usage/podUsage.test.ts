import { requestedBy, usageOfPod, usedBy } from './podUsage';

it("counts a pod's own requests in place of its containers'", () => {
  const used = usedBy({
    containers: [{ name: 'app', usage: { cpu: '30m', memory: '1Ki' } }],
  });
  const containers = [
    { name: 'app', resources: { requests: { cpu: '100m', memory: '2Ki' } } },
  ];
  expect(
    usageOfPod(
      used,
      requestedBy({
        spec: { containers, resources: { requests: { cpu: '500m' } } },
      }),
    ),
  ).toEqual({
    cpu: 30,
    memory: 1024,
    cpuRequest: 500,
    memoryRequest: 2048,
  });
});
