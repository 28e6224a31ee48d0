package main

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/fields"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/kubernetes"
	"k8s.io/client-go/kubernetes/scheme"
	typedcorev1 "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/tools/cache"
	"k8s.io/client-go/tools/record"
)

// A podSet holds the pods of all simulated nodes.
type podSet struct {
	client kubernetes.Interface
	events record.EventBroadcaster
	dir    string

	mu      sync.Mutex
	pods    map[types.UID]*pod
	started int
}

func newPodSet(client kubernetes.Interface, dir string) *podSet {
	events := record.NewBroadcaster()
	events.StartRecordingToSink(&typedcorev1.EventSinkImpl{Interface: client.CoreV1().Events("")})
	return &podSet{client: client, events: events, dir: dir, pods: map[types.UID]*pod{}}
}

// watch starts and stops the pods that the scheduler binds to a node.
func (s *podSet) watch(ctx context.Context, node string) {
	recorder := s.events.NewRecorder(scheme.Scheme, corev1.EventSource{Component: "kubelet", Host: node})
	observe := func(object any) { s.observe(ctx, object.(*corev1.Pod), recorder) }
	_, informer := cache.NewInformerWithOptions(cache.InformerOptions{
		ListerWatcher: cache.NewListWatchFromClient(
			s.client.CoreV1().RESTClient(), "pods", "", fields.OneTermEqualSelector("spec.nodeName", node)),
		ObjectType: &corev1.Pod{},
		Handler: cache.ResourceEventHandlerFuncs{
			AddFunc:    observe,
			UpdateFunc: func(_, object any) { observe(object) },
			DeleteFunc: s.forget,
		},
	})
	go informer.RunWithContext(ctx)
}

func (s *podSet) observe(ctx context.Context, object *corev1.Pod, events record.EventRecorder) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p, known := s.pods[object.UID]
	if !known {
		s.started++
		p = startPod(ctx, s.client, events, object, filepath.Join(s.dir, object.Spec.NodeName), podIP(s.started))
		s.pods[object.UID] = p
	}
	if object.DeletionTimestamp != nil {
		p.stop()
	}
}

func (s *podSet) forget(object any) {
	if tombstone, ok := object.(cache.DeletedFinalStateUnknown); ok {
		object = tombstone.Obj
	}
	uid := object.(*corev1.Pod).UID
	s.mu.Lock()
	defer s.mu.Unlock()
	if p, known := s.pods[uid]; known {
		p.stop()
		delete(s.pods, uid)
	}
}

func (s *podSet) find(namespace, name string) *pod {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, p := range s.pods {
		if p.object.Namespace == namespace && p.object.Name == name {
			return p
		}
	}
	return nil
}

func (s *podSet) on(node string) []*pod {
	s.mu.Lock()
	defer s.mu.Unlock()
	var found []*pod
	for _, p := range s.pods {
		if p.object.Spec.NodeName == node {
			found = append(found, p)
		}
	}
	return found
}

// podIP draws from a range that is reserved for tests. Endpoints refuse loopback addresses.
func podIP(n int) string {
	return fmt.Sprintf("198.18.%d.%d", (n>>8)&255, n&255)
}
