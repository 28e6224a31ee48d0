package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/tools/reference"
	"k8s.io/utils/ptr"
)

// The kubelet's own back-off.
const (
	firstBackOff = 10 * time.Second
	maxBackOff   = 5 * time.Minute
)

type container struct {
	pod         *pod
	spec        corev1.Container
	behaviour   behaviour
	fieldPath   string
	policy      corev1.RestartPolicy
	sidecar     bool
	mustFinish  bool
	started     chan struct{}
	markStarted func()

	status corev1.ContainerStatus
	// finished is set once the container will not run again.
	finished bool
}

func newContainer(p *pod, spec corev1.Container, init bool) *container {
	c := &container{pod: p, spec: spec, policy: p.object.Spec.RestartPolicy, started: make(chan struct{})}
	c.markStarted = sync.OnceFunc(func() { close(c.started) })
	c.fieldPath = fmt.Sprintf("spec.containers{%s}", spec.Name)
	if init {
		c.fieldPath = fmt.Sprintf("spec.initContainers{%s}", spec.Name)
		c.sidecar = ptr.Deref(spec.RestartPolicy, "") == corev1.ContainerRestartPolicyAlways
		c.mustFinish = !c.sidecar
	}
	if c.sidecar {
		c.policy = corev1.RestartPolicyAlways
	} else if c.mustFinish && c.policy == corev1.RestartPolicyAlways {
		c.policy = corev1.RestartPolicyOnFailure
	}
	c.behaviour = behaviourOf(spec.Image, c.mustFinish)

	reason := "ContainerCreating"
	if len(p.object.Spec.InitContainers) > 0 {
		reason = "PodInitializing"
	}
	c.status = corev1.ContainerStatus{Name: spec.Name, Image: spec.Image, Started: ptr.To(false), State: waiting(reason, "")}
	return c
}

// run restarts the container as its policy says, and reports whether it finished by itself with exit code 0.
func (c *container) run(ctx context.Context) bool {
	defer c.update(func(*corev1.ContainerStatus) { c.finished = true })
	if !sleep(ctx, transitionTime) {
		return false
	}
	if c.behaviour.pullFails {
		c.failToPull(ctx)
		return false
	}
	backOff := firstBackOff
	for attempt := int32(0); ; attempt++ {
		result := c.runOnce(ctx, attempt)
		if ctx.Err() != nil {
			return false
		}
		if c.policy == corev1.RestartPolicyNever || (c.policy == corev1.RestartPolicyOnFailure && result.code == 0) {
			return result.code == 0
		}
		if !sleep(ctx, transitionTime) {
			return false
		}
		// The kubelet keeps one stopped run of a container, so the run before this one goes, with its log.
		os.Remove(c.logPath(attempt - 1))
		// The kubelet makes the first restart at once.
		if attempt > 0 {
			if !c.backOff(ctx, backOff) {
				return false
			}
			backOff = min(2*backOff, maxBackOff)
		}
	}
}

func (c *container) runOnce(ctx context.Context, attempt int32) exit {
	out := createLogFile(c.logPath(attempt))
	id := fmt.Sprintf("sandbox://%s-%s-%d", c.pod.object.UID, c.spec.Name, attempt)
	startedAt := metav1.Now()

	c.event(corev1.EventTypeNormal, "Pulled", "Container image %q already present on machine", c.spec.Image)
	c.event(corev1.EventTypeNormal, "Created", "Container created")
	c.event(corev1.EventTypeNormal, "Started", "Container started")
	unready := c.behaviour.failsReadiness && c.spec.ReadinessProbe != nil
	if unready {
		c.event(corev1.EventTypeWarning, "Unhealthy", "Readiness probe failed: HTTP probe failed with statuscode: 503")
	}
	c.update(func(s *corev1.ContainerStatus) {
		enter(s, corev1.ContainerState{Running: &corev1.ContainerStateRunning{StartedAt: startedAt}})
		s.ContainerID, s.ImageID, s.RestartCount = id, c.spec.Image, attempt
		s.Ready, s.Started = !c.mustFinish && !unready, ptr.To(true)
	})
	c.markStarted()

	result := c.behaviour.run(ctx, out)
	if ctx.Err() != nil {
		c.event(corev1.EventTypeNormal, "Killing", "Stopping container %s", c.spec.Name)
		time.Sleep(transitionTime)
	}
	c.update(func(s *corev1.ContainerStatus) {
		s.State = corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{
			ExitCode: result.code, Reason: result.reason, StartedAt: startedAt, FinishedAt: metav1.Now(), ContainerID: id,
		}}
		s.Ready, s.Started = c.mustFinish && result.code == 0, ptr.To(false)
	})
	return result
}

func (c *container) backOff(ctx context.Context, duration time.Duration) bool {
	object := c.pod.object
	podName := fmt.Sprintf("%s_%s(%s)", object.Name, object.Namespace, object.UID)
	c.event(corev1.EventTypeWarning, "BackOff", "Back-off restarting failed container %s in pod %s", c.spec.Name, podName)
	c.wait("CrashLoopBackOff", fmt.Sprintf("back-off %s restarting failed container=%s pod=%s", duration, c.spec.Name, podName))
	return sleep(ctx, duration)
}

func (c *container) failToPull(ctx context.Context) {
	cause := fmt.Sprintf("failed to resolve reference %q: not found", c.spec.Image)
	for backOff := firstBackOff; ; backOff = min(2*backOff, maxBackOff) {
		c.event(corev1.EventTypeNormal, "Pulling", "Pulling image %q", c.spec.Image)
		c.event(corev1.EventTypeWarning, "Failed", "Failed to pull image %q: %s", c.spec.Image, cause)
		c.event(corev1.EventTypeWarning, "Failed", "Error: ErrImagePull")
		c.wait("ErrImagePull", cause)
		if !sleep(ctx, transitionTime) {
			return
		}
		c.event(corev1.EventTypeNormal, "BackOff", "Back-off pulling image %q", c.spec.Image)
		c.event(corev1.EventTypeWarning, "Failed", "Error: ImagePullBackOff")
		c.wait("ImagePullBackOff", fmt.Sprintf("Back-off pulling image %q", c.spec.Image))
		if !sleep(ctx, backOff) {
			return
		}
	}
}

func (c *container) wait(reason, message string) {
	c.update(func(s *corev1.ContainerStatus) { enter(s, waiting(reason, message)) })
}

func (c *container) update(change func(*corev1.ContainerStatus)) {
	c.pod.mu.Lock()
	change(&c.status)
	c.pod.mu.Unlock()
	select {
	case c.pod.changed <- struct{}{}:
	default:
	}
}

func (c *container) currentStatus() corev1.ContainerStatus {
	c.pod.mu.Lock()
	defer c.pod.mu.Unlock()
	return c.status
}

func (c *container) logPath(attempt int32) string {
	return filepath.Join(c.pod.logDir, c.spec.Name, fmt.Sprintf("%d.log", attempt))
}

func (c *container) event(kind, reason, format string, args ...any) {
	if ref, err := reference.GetPartialReference(scheme.Scheme, c.pod.object, c.fieldPath); err == nil {
		c.pod.events.Eventf(ref, kind, reason, format, args...)
	}
}

func waiting(reason, message string) corev1.ContainerState {
	return corev1.ContainerState{Waiting: &corev1.ContainerStateWaiting{Reason: reason, Message: message}}
}

func enter(s *corev1.ContainerStatus, next corev1.ContainerState) {
	if s.State.Terminated != nil {
		s.LastTerminationState = s.State
	}
	s.State = next
}
