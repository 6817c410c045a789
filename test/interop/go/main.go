// Asks Unleash's Go SDK about flags. Reads jobs from the first file named, and writes answers to the second.
package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"sync"
	"time"

	"github.com/Unleash/unleash-go-sdk/v6"
	"github.com/Unleash/unleash-go-sdk/v6/context"
)

type job struct {
	URL      string
	Headers  map[string]string
	Names    []string
	Contexts []context.Context
}

type result struct {
	lock       sync.Mutex
	failed     chan struct{}
	Answers    [][][]any `json:"answers"`
	Complaints []string  `json:"complaints"`
}

func (r *result) OnWarning(err error) { r.OnError(err) }

func (r *result) OnError(err error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.Complaints = append(r.Complaints, err.Error()); len(r.Complaints) == 1 {
		close(r.failed)
	}
}

func (r *result) answer(client *unleash.Client, name string, ctx context.Context) (answer []any) {
	defer func() {
		if cause := recover(); cause != nil {
			r.OnError(fmt.Errorf("panic on %s: %v", name, cause))
			answer = []any{false, false, "disabled", "", ""}
		}
	}()
	variant := client.GetVariant(name, unleash.VariantOptions{Ctx: ctx})
	on := client.IsEnabled(name, unleash.FeatureOptions{Ctx: ctx})
	return []any{on, variant.FeatureEnabled, variant.Name, variant.Payload.Type, variant.Payload.Value}
}

func run(j job) *result {
	r := &result{failed: make(chan struct{}), Complaints: []string{}}
	headers := http.Header{}
	for name, value := range j.Headers {
		headers.Set(name, value)
	}
	backup := must(os.MkdirTemp("", "unleash"))
	defer os.RemoveAll(backup)
	client := must(unleash.NewClient(
		unleash.WithUrl(j.URL),
		unleash.WithAppName("interop"),
		unleash.WithCustomHeaders(headers),
		unleash.WithBackupPath(backup),
		unleash.WithDisableMetrics(true),
		unleash.WithRefreshInterval(time.Hour),
		unleash.WithListener(r),
	))
	defer client.Close()

	ready := make(chan struct{})
	go func() { client.WaitForReady(); close(ready) }()
	select {
	case <-ready:
	case <-r.failed:
	}
	for _, ctx := range j.Contexts {
		row := make([][]any, len(j.Names))
		for index, name := range j.Names {
			row[index] = r.answer(client, name, ctx)
		}
		r.Answers = append(r.Answers, row)
	}
	return r
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func main() {
	var jobs []job
	check(json.Unmarshal(must(os.ReadFile(os.Args[1])), &jobs))
	results := make([]*result, len(jobs))
	for index, j := range jobs {
		results[index] = run(j)
	}
	check(os.WriteFile(os.Args[2], must(json.Marshal(results)), 0o600))
}
