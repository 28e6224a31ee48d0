package main

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"time"
)

// The nodes share one port, so each tells metrics-server a path of its own in this annotation.
const metricsPathAnnotation = "metrics.k8s.io/resource-metrics-path"

// A load is what a running program is said to use.
type load struct {
	cores       float64
	memoryBytes int64
}

var (
	idleLoad = load{0.002, 8 << 20}
	webLoad  = load{0.030, 48 << 20}
	nodeLoad = load{0.5, 1 << 30}
	bootTime = time.Now()
)

func metricsPath(node string) string {
	return "/metrics/resource/" + node
}

// serveMetrics answers as the kubelet's /metrics/resource does.
func (s *podSet) serveMetrics(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/plain; version=0.0.4")
	out := bufio.NewWriter(w)
	defer out.Flush()

	nodeLoad.write(out, "node", "", bootTime)
	for _, p := range s.on(r.PathValue("node")) {
		for _, c := range p.containers() {
			running := c.currentStatus().State.Running
			if running == nil {
				continue
			}
			labels := fmt.Sprintf("{container=%q,namespace=%q,pod=%q}", c.spec.Name, p.object.Namespace, p.object.Name)
			used := idleLoad
			if c.behaviour.servesHTTP {
				used = webLoad
			}
			used.write(out, "container", labels, running.StartedAt.Time)
			fmt.Fprintf(out, "container_start_time_seconds%s %d\n", labels, running.StartedAt.Unix())
		}
	}
}

func (l load) write(out io.Writer, subject, labels string, since time.Time) {
	// Whole milliseconds, as the timestamp has, so that the rate comes out exact.
	now := time.Now().Truncate(time.Millisecond)
	fmt.Fprintf(out, "%s_cpu_usage_seconds_total%s %.9f %d\n", subject, labels, l.cores*now.Sub(since).Seconds(), now.UnixMilli())
	fmt.Fprintf(out, "%s_memory_working_set_bytes%s %d %d\n", subject, labels, l.memoryBytes, now.UnixMilli())
}
