package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/kubernetes"
	typedcorev1 "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/tools/record"
)

// A pod runs its containers from the moment it is bound to a node until it is deleted.
type pod struct {
	object     *corev1.Pod
	api        typedcorev1.PodInterface
	events     record.EventRecorder
	ip         string
	logDir     string
	scratchDir string
	startTime  metav1.Time
	stop       context.CancelFunc
	changed    chan struct{}

	inits, mains []*container
	// mu guards the status of every container.
	mu sync.Mutex
}

func startPod(ctx context.Context, client kubernetes.Interface, events record.EventRecorder,
	object *corev1.Pod, nodeDir, ip string) *pod {
	running, stop := context.WithCancel(ctx)
	p := &pod{
		object:     object,
		api:        client.CoreV1().Pods(object.Namespace),
		events:     events,
		ip:         ip,
		logDir:     filepath.Join(nodeDir, "pods", fmt.Sprintf("%s_%s_%s", object.Namespace, object.Name, object.UID)),
		scratchDir: filepath.Join(nodeDir, "scratch", string(object.UID)),
		startTime:  metav1.Now(),
		stop:       stop,
		changed:    make(chan struct{}, 1),
	}
	for _, spec := range object.Spec.InitContainers {
		p.inits = append(p.inits, newContainer(p, spec, true))
	}
	for _, spec := range object.Spec.Containers {
		p.mains = append(p.mains, newContainer(p, spec, false))
	}
	go p.live(ctx, running)
	return p
}

func (p *pod) live(ctx, running context.Context) {
	go func() {
		p.runContainers(running)
		close(p.changed)
	}()
	p.publishChanges(ctx)

	<-running.Done()
	deletion := metav1.NewDeleteOptions(0)
	deletion.Preconditions = metav1.NewUIDPreconditions(string(p.object.UID))
	untilAnswered(func() error { return p.api.Delete(ctx, p.object.Name, *deletion) })
	os.RemoveAll(p.logDir)
	os.RemoveAll(p.scratchDir)
}

// runContainers follows the kubelet's order: init containers one by one, sidecars for as long as the rest run.
func (p *pod) runContainers(ctx context.Context) {
	var sidecars, mains sync.WaitGroup
	sidecarCtx, stopSidecars := context.WithCancel(ctx)
	defer sidecars.Wait()
	defer stopSidecars()

	for _, c := range p.inits {
		if c.sidecar {
			sidecars.Go(func() { c.run(sidecarCtx) })
			select {
			case <-c.started:
			case <-ctx.Done():
				return
			}
		} else if !c.run(ctx) {
			return
		}
	}
	for _, c := range p.mains {
		mains.Go(func() { c.run(ctx) })
	}
	mains.Wait()
}

func (p *pod) containers() []*container {
	return slices.Concat(p.mains, p.inits)
}

func (p *pod) container(name string) *container {
	for _, c := range p.containers() {
		if c.spec.Name == name {
			return c
		}
	}
	return nil
}

// How long a container takes to start or stop, so that ContainerCreating and Terminating can be seen.
const transitionTime = 700 * time.Millisecond
