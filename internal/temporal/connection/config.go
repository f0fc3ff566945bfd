package connection

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"regexp"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/contrib/envconfig"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

const configVariable = "TEMPORAL_CONFIG_FILE"

// Named reports whether a variable names a cluster, by its address or its profile.
func Named() bool { return os.Getenv("TEMPORAL_ADDRESS") != "" || os.Getenv("TEMPORAL_PROFILE") != "" }

// ConfigFile returns where Temporal's profiles are read from.
func ConfigFile() string { return cmp.Or(os.Getenv(configVariable), envconfig.DefaultConfigFilePath()) }

// Configured reports whether there is a cluster to use: one that is Named, or
// that of the default profile. A config file that cannot be read counts too, so
// that Dial reports it and nothing goes to a local server by mistake.
func Configured() bool {
	if Named() || namedFileIsMissing() {
		return true
	}
	config, err := envconfig.LoadClientConfig(envconfig.LoadClientConfigOptions{EnvLookup: setVariables{}})
	return err != nil || config.Profiles[envconfig.DefaultConfigFileProfile] != nil
}

func namedFileIsMissing() bool {
	_, err := os.Stat(ConfigFile())
	return os.Getenv(configVariable) != "" && errors.Is(err, fs.ErrNotExist)
}

var syntaxError = regexp.MustCompile(`toml: (line \d+)`)

func loadOptions() (client.Options, error) {
	if !Named() && namedFileIsMissing() {
		return client.Options{}, fault.Newf("%s names %s, which does not exist: correct it, or unset it", configVariable, ConfigFile())
	}
	options, err := envconfig.LoadClientOptions(envconfig.LoadClientOptionsRequest{EnvLookup: setVariables{}})
	if err == nil {
		return options, nil
	}
	if at := syntaxError.FindStringSubmatch(err.Error()); at != nil { // the parser's own message may quote a key
		return options, fault.Newf("%s, %s: this is not a Temporal profile in TOML; put each text in quotation marks", ConfigFile(), at[1])
	}
	return options, fault.Newf("the TEMPORAL_ settings cannot be used: %v", err)
}

// setVariables is the environment, in which an empty variable does not blank out a profile's value.
type setVariables struct{}

func (setVariables) Environ() []string { return os.Environ() }

func (setVariables) LookupEnv(name string) (string, bool) {
	value := os.Getenv(name)
	return value, value != ""
}
