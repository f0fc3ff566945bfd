package systemtest

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.temporal.io/api/workflowservice/v1"

	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/temporal/nightly"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

const temporalKey = "temporal-key-that-must-never-be-printed"

// likeTheCloud puts a proxy before a server that wants TLS, a client certificate
// and an API key, and refuses the operator service. It writes cert.pem and key.pem into dir.
func likeTheCloud(t *testing.T, server, dir string) (address string) {
	behind := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: server})
	transport := &http.Transport{Protocols: &http.Protocols{}}
	transport.Protocols.SetUnencryptedHTTP2(true)
	behind.Transport, behind.ErrorLog = transport, log.New(io.Discard, "", 0)
	proxy := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") == "Bearer "+temporalKey && !strings.Contains(r.URL.Path, "OperatorService") {
			behind.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/grpc")
		w.Header().Set("Grpc-Status", "7") // permission denied
		w.Header().Set("Grpc-Message", "Request unauthorized.")
	}))
	proxy.EnableHTTP2, proxy.TLS, proxy.Config.ErrorLog = true, &tls.Config{ClientAuth: tls.RequireAnyClientCert}, behind.ErrorLog
	proxy.StartTLS()
	t.Cleanup(proxy.Close)
	key, err := x509.MarshalPKCS8PrivateKey(proxy.TLS.Certificates[0].PrivateKey)
	must(t, err)
	tables{
		"cert.pem": string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: proxy.Certificate().Raw})),
		"key.pem":  string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})),
	}.in(t, dir)
	return proxy.Listener.Addr().String()
}

func TestAProfileLeadsToAClusterBehindTLSAndAKey(t *testing.T) {
	r, home := newRig(t, devserver.Options{}), t.TempDir()
	address := likeTheCloud(t, r.server.Address, home)
	profile := fmt.Sprintf("[profile.default]\naddress = %q\napi_key = %q\n[profile.default.tls]\nserver_ca_cert_path = %[3]q\nclient_cert_path = %[3]q\nclient_key_path = %[4]q\n",
		address, temporalKey, filepath.Join(home, "cert.pem"), filepath.Join(home, "key.pem"))
	for _, config := range []string{".config", "Library/Application Support"} { // Linux's and macOS's
		tables{"temporal.toml": profile}.in(t, filepath.Join(home, config, "temporalio"))
	}
	delete(r.env, "TEMPORAL_ADDRESS")
	r.env["HOME"] = home
	worker, data, out := r.worker("--register-attributes"), tiny().folder(t), t.TempDir()
	contains(t, worker.stderr.String(), "unauthorized", "add the Keyword attributes PlanDate")

	// Without the attributes, and with no way to ask the operator service, a run must not set them.
	plan := []string{"plan", "--data", data, "--date", tuesday, "--out", out, "--policy", "paper"}
	contains(t, r.lpgplan(plan...).exits(0).stderr.String(), "Using Temporal at "+address)
	must(t, r.RegisterAttributes(t.Context()))
	eventually(t, "a run that sets them", func() bool {
		r.lpgplan(plan...).exits(0)
		found, err := r.CountWorkflow(t.Context(), &workflowservice.CountWorkflowExecutionsRequest{Namespace: r.Namespace, Query: "PlanDate = '" + tuesday + "'"})
		return err == nil && found.GetCount() > 0
	})

	r.env["HOME"] = t.TempDir()
	withFile := func(text string, args ...string) *process {
		r.env["TEMPORAL_CONFIG_FILE"] = filepath.Join(tables{"mine.toml": text}.folder(t), "mine.toml")
		return r.lpgplan(args...)
	}
	withFile(profile, "schedule", "create", "--data", data, "--out", out, "--paused").exits(0)
	_, err := nightly.Get(t.Context(), r, "lpgplan-daily")
	must(t, err)

	wrongKey := withFile(strings.Replace(profile, temporalKey, temporalKey+"x", 1), "runs").exits(1).stderr.String()
	contains(t, wrongKey, "refuses the credentials", "TEMPORAL_API_KEY")
	untrusted := withFile(strings.Replace(profile, "server_ca_cert_path", "# ", 1), "runs").exits(1).stderr.String()
	contains(t, untrusted, "TEMPORAL_TLS", "certificate")
	unquoted := withFile(strings.Replace(profile, `"`+temporalKey+`"`, temporalKey, 1), "runs").exits(2).stderr.String()
	contains(t, unquoted, "mine.toml, line 3")
	r.env["TEMPORAL_CONFIG_FILE"] = filepath.Join(home, "absent.toml")
	contains(t, r.lpgplan("schedule", "list").exits(2).stderr.String(), "absent.toml, which does not exist")

	if strings.Contains(wrongKey+untrusted+unquoted+worker.stderr.String(), temporalKey) {
		t.Error("the API key was printed")
	}
	if made := filesUnder(t, r.env["HOME"]); len(made) > 0 {
		t.Errorf("a command turned to a local database: %v", made)
	}
}

func TestSchedulesOutliveADatabaseThatNoLongerOpens(t *testing.T) {
	s := newServed(t)
	data, out := tiny().folder(t), t.TempDir()
	s.env["LPGPLAN_TEMPORAL"] = testkit.OldTemporal(t)
	s.schedule("create", "north", "--data", data, "--out", out, "--at", "18:30", "--policy", "paper", "--paused")

	s.env["LPGPLAN_TEMPORAL"] = temporalCLI
	contains(t, s.lpgplan("schedule", "list").exits(1).stderr.String(), "written by Temporal 1.6.2", "no such table", "lpgplan schedule migrate")
	// A migration that fails changes nothing.
	must(t, os.Rename(data, data+"-away"))
	s.lpgplan("schedule", "migrate").exits(2)
	must(t, os.Rename(data+"-away", data))
	contains(t, s.schedule("migrate"), "Carried over north", "temporal.db.until-")

	s.serve()
	contains(t, s.schedule("describe", "north"), "18:30 Asia/Tokyo", "paused", `"policy":"paper"`)
	contains(t, s.process.stderr.String(), "development server")
	contains(t, s.lpgplan("schedule", "migrate").exits(1).stderr.String(), "stop `lpgplan serve` first")
}
