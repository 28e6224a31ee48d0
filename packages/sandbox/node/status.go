package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
)

// publishChanges sends the pod's status now and after each change, until its containers have all finished.
func (p *pod) publishChanges(ctx context.Context) {
	var previous []corev1.PodCondition
	for more := true; more; _, more = <-p.changed {
		status := p.status(previous)
		previous = status.Conditions
		// The UID keeps the patch off a newer pod of the same name.
		patch, _ := json.Marshal(map[string]any{"metadata": map[string]any{"uid": p.object.UID}, "status": statusPatch(status)})
		untilAnswered(func() error {
			_, err := p.api.Patch(ctx, p.object.Name, types.StrategicMergePatchType, patch, metav1.PatchOptions{}, "status")
			return err
		})
	}
}

// statusPatch spells out each condition's reason and message, since a merge keeps the fields that a patch omits.
func statusPatch(status corev1.PodStatus) any {
	type condition struct {
		corev1.PodCondition
		Reason  string `json:"reason"`
		Message string `json:"message"`
	}
	var conditions []condition
	for _, c := range status.Conditions {
		conditions = append(conditions, condition{c, c.Reason, c.Message})
	}
	return struct {
		corev1.PodStatus
		Conditions []condition `json:"conditions"`
	}{status, conditions}
}

func (p *pod) status(previous []corev1.PodCondition) corev1.PodStatus {
	p.mu.Lock()
	defer p.mu.Unlock()
	status := corev1.PodStatus{Phase: p.phase(), HostIP: loopback, PodIP: p.ip, StartTime: &p.startTime}

	var incomplete, unready []string
	for _, c := range p.inits {
		status.InitContainerStatuses = append(status.InitContainerStatuses, c.status)
		if c.status.ContainerID == "" || (c.mustFinish && !c.status.Ready) {
			incomplete = append(incomplete, c.spec.Name)
		}
		if c.sidecar && !c.status.Ready {
			unready = append(unready, c.spec.Name)
		}
	}
	for _, c := range p.mains {
		status.ContainerStatuses = append(status.ContainerStatuses, c.status)
		if !c.status.Ready {
			unready = append(unready, c.spec.Name)
		}
	}

	status.Conditions = []corev1.PodCondition{
		podCondition(corev1.PodReadyToStartContainers, "", "", nil),
		podCondition(corev1.PodInitialized, "ContainersNotInitialized", "incomplete", incomplete),
		podCondition(corev1.ContainersReady, "ContainersNotReady", "unready", unready),
		podCondition(corev1.PodReady, "ContainersNotReady", "unready", unready),
	}
	for i, before := range previous {
		if status.Conditions[i].Status == before.Status {
			status.Conditions[i].LastTransitionTime = before.LastTransitionTime
		}
	}
	return status
}

func podCondition(kind corev1.PodConditionType, reason, adjective string, lagging []string) corev1.PodCondition {
	condition := corev1.PodCondition{Type: kind, Status: corev1.ConditionTrue, LastTransitionTime: metav1.Now()}
	if len(lagging) > 0 {
		condition.Status, condition.Reason = corev1.ConditionFalse, reason
		condition.Message = fmt.Sprintf("containers with %s status: %v", adjective, lagging)
	}
	return condition
}

func (p *pod) phase() corev1.PodPhase {
	for _, c := range p.inits {
		if c.mustFinish && c.failed() {
			return corev1.PodFailed
		}
	}
	finished, failed, started := true, false, true
	for _, c := range p.mains {
		finished = finished && c.finished
		failed = failed || c.failed()
		started = started && c.status.ContainerID != ""
	}
	switch {
	case finished && failed:
		return corev1.PodFailed
	case finished:
		return corev1.PodSucceeded
	case started:
		return corev1.PodRunning
	default:
		return corev1.PodPending
	}
}

func (c *container) failed() bool {
	ended := c.status.State.Terminated
	return c.finished && (ended == nil || ended.ExitCode != 0)
}

// untilAnswered repeats a call while the API server is away. A refusal is final: the pod is gone or was replaced.
func untilAnswered(call func() error) {
	for {
		err := call()
		if err == nil || errors.IsNotFound(err) || errors.IsConflict(err) {
			return
		}
		log.Print(err)
		if errors.IsInvalid(err) {
			return
		}
		time.Sleep(time.Second)
	}
}
