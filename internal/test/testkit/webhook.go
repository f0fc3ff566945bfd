package testkit

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	"github.com/lpgplan/lpgplan/internal/publish/notify"
)

// WebhookSecret is the part of the test webhook's URL that must never be shown.
const WebhookSecret = "hook-secret-that-must-never-be-printed"

// Webhook is a receiver on loopback, which ends with the test.
type Webhook struct {
	URL string

	mu       sync.Mutex
	received []notify.Payload
	refusals int
}

// StartWebhook starts a receiver that accepts every post.
func StartWebhook(t testing.TB) *Webhook {
	w := &Webhook{}
	server := httptest.NewServer(http.HandlerFunc(w.serve))
	t.Cleanup(server.Close)
	w.URL = server.URL + "/services/" + WebhookSecret
	return w
}

func (w *Webhook) serve(reply http.ResponseWriter, request *http.Request) {
	w.mu.Lock()
	defer w.mu.Unlock()
	var payload notify.Payload
	switch {
	case w.refusals > 0:
		w.refusals--
		http.Error(reply, "no service at "+request.URL.Path, http.StatusServiceUnavailable)
	case request.Method != http.MethodPost || json.NewDecoder(request.Body).Decode(&payload) != nil:
		http.Error(reply, "invalid_payload", http.StatusBadRequest)
	default:
		w.received = append(w.received, payload)
	}
}

// Refuse makes the next so many posts fail, with a reply that repeats the URL.
func (w *Webhook) Refuse(posts int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.refusals = posts
}

// Received returns the posts that were accepted, in order.
func (w *Webhook) Received() []notify.Payload {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.received)
}
