package main

import (
	"context"
	"fmt"
	"net/http"
	"path"
	"strings"
	"time"
)

// A behaviour is what a container does in place of its image's program.
type behaviour struct {
	pullFails  bool
	servesHTTP bool
	// failsReadiness makes a readiness probe, if the container has one, answer 503.
	failsReadiness bool
	// run returns when the program exits by itself, or when ctx ends.
	run func(ctx context.Context, out *logFile) exit
}

type exit struct {
	code   int32
	reason string
}

var completed = exit{0, "Completed"}

var behaviours = map[string]behaviour{
	"web":       {servesHTTP: true, run: runWeb},
	"task":      {run: runTask},
	"crashloop": {run: runCrash},
	"oom":       {run: runOutOfMemory},
	"unready":   {failsReadiness: true, run: runIdle},
	"missing":   {pullFails: true},
}

// behaviourOf reads the last word of an image's name: "example.com/shop/checkout-web:1.2" is "web".
func behaviourOf(image string, mustFinish bool) behaviour {
	name, _, _ := strings.Cut(image, "@")
	name, _, _ = strings.Cut(path.Base(name), ":")
	if found, ok := behaviours[name[strings.LastIndex(name, "-")+1:]]; ok {
		return found
	}
	if mustFinish {
		// An idle init container would hold its pod back for ever.
		return behaviour{run: func(context.Context, *logFile) exit { return completed }}
	}
	return behaviour{run: runIdle}
}

func runIdle(ctx context.Context, _ *logFile) exit {
	<-ctx.Done()
	return completed
}

func runWeb(ctx context.Context, out *logFile) exit {
	out.stdout(`{"level":"info","msg":"listening"}`)
	for sleep(ctx, 2*time.Second) {
		logRequest(out, http.MethodGet, "/healthz")
	}
	out.stdout(`{"level":"info","msg":"shutting down"}`)
	return completed
}

func logRequest(out *logFile, method, path string) {
	out.stdout(fmt.Sprintf(`{"level":"info","msg":"request","method":%q,"path":%q,"status":200}`, method, path))
}

func runTask(ctx context.Context, out *logFile) exit {
	out.stdout("task started")
	sleep(ctx, time.Second)
	out.stdout("task finished")
	return completed
}

func runCrash(ctx context.Context, out *logFile) exit {
	out.stdout("starting worker")
	sleep(ctx, 300*time.Millisecond)
	out.stderr("fatal: the setting QUEUE_URL is missing")
	return exit{1, "Error"}
}

func runOutOfMemory(ctx context.Context, out *logFile) exit {
	out.stdout("loading the index into memory")
	sleep(ctx, 300*time.Millisecond)
	return exit{137, "OOMKilled"}
}

// sleep reports whether the whole duration passed before ctx ended.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
