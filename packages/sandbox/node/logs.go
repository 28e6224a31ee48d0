package main

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apiserver/pkg/util/flushwriter"
	cri "k8s.io/cri-api/pkg/apis"
	runtimeapi "k8s.io/cri-api/pkg/apis/runtime/v1"
	"k8s.io/cri-client/pkg/logs"
	apiv1 "k8s.io/kubernetes/pkg/apis/core/v1"
)

func serveLogs(w http.ResponseWriter, r *http.Request, c *container) {
	var asked corev1.PodLogOptions
	query := r.URL.Query()
	if err := apiv1.Convert_url_Values_To_v1_PodLogOptions(&query, &asked, nil); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	attempt, err := attemptToRead(c, asked.Previous)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}

	options := &logs.LogOptions{
		TailLines: asked.TailLines, LimitBytes: asked.LimitBytes, Follow: asked.Follow, Timestamp: asked.Timestamps,
	}
	if asked.SinceTime != nil {
		options.Since = asked.SinceTime.Time
	} else if asked.SinceSeconds != nil {
		options.Since = time.Now().Add(-time.Duration(*asked.SinceSeconds) * time.Second)
	}
	// A follow of a quiet container must still get its headers.
	http.NewResponseController(w).Flush()
	out := flushwriter.Wrap(w)
	err = logs.ReadLogs(r.Context(), c.logPath(attempt), "", options, containerRun{container: c, attempt: attempt}, out, out)
	if err != nil && r.Context().Err() == nil {
		log.Print(err)
	}
}

// attemptToRead picks the run as the kubelet does: during a back-off, current and previous are both the last one.
func attemptToRead(c *container, previous bool) (int32, error) {
	status := c.currentStatus()
	switch {
	case previous && status.LastTerminationState.Terminated == nil:
		return 0, fmt.Errorf("previous terminated container %q in pod %q not found", c.spec.Name, c.pod.object.Name)
	case status.ContainerID == "":
		return 0, fmt.Errorf("container %q in pod %q is waiting to start: %s",
			c.spec.Name, c.pod.object.Name, status.State.Waiting.Reason)
	case previous && status.State.Waiting == nil:
		return status.RestartCount - 1, nil
	default:
		return status.RestartCount, nil
	}
}

// A containerRun answers the one question that ReadLogs asks a container runtime: is it still running?
type containerRun struct {
	cri.RuntimeService
	container *container
	attempt   int32
}

func (r containerRun) ContainerStatus(context.Context, string, bool) (*runtimeapi.ContainerStatusResponse, error) {
	state := runtimeapi.ContainerState_CONTAINER_EXITED
	if status := r.container.currentStatus(); status.State.Running != nil && status.RestartCount == r.attempt {
		state = runtimeapi.ContainerState_CONTAINER_RUNNING
	}
	return &runtimeapi.ContainerStatusResponse{Status: &runtimeapi.ContainerStatus{State: state}}, nil
}
