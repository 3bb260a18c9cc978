package config

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/fault"
)

// A source is a config before decoding, with the place of each key. It is never
// changed in place, so that configs can be derived from it concurrently.
type source struct {
	name, origin string
	dir          string
	tree         map[string]any
	lines        map[string]int
	overrides    []placedKey
}

type placedKey struct{ key, place string }

// A keyError is a fault in the value of a dotted key, relative to the table
// that reports it.
type keyError struct{ key, cause string }

func (e keyError) Error() string {
	if e.key == "" {
		return e.cause
	}
	return e.key + ": " + e.cause
}

func keyErrorf(key, format string, args ...any) error {
	return keyError{key, fmt.Sprintf(format, args...)}
}

// under makes an error's key relative to the table one level up.
func under(key string, err error) error {
	if err == nil {
		return nil
	}
	inner, ok := errors.AsType[keyError](err)
	if !ok {
		return keyError{key, err.Error()}
	}
	return keyError{strings.TrimSuffix(key+"."+inner.key, "."), inner.cause}
}

// place starts an error with the line or the override that set its key.
func (s source) place(err error) error {
	inner, _ := errors.AsType[keyError](err)
	for _, override := range slices.Backward(s.overrides) {
		if isWithin(inner.key, override.key) || (isWithin(override.key, inner.key) && s.lines[inner.key] == 0) {
			return fault.Inputf("%s: %w", override.place, err)
		}
	}
	for path := splitKey(inner.key); len(path) > 0; path = path[:len(path)-1] {
		if line, ok := s.lines[strings.Join(path, ".")]; ok {
			return fault.Inputf("%s:%d: %w", s.origin, line, err)
		}
	}
	if s.origin == "" {
		return fault.Input(err)
	}
	return fault.Inputf("%s: %w", s.origin, err)
}

func isWithin(key, table string) bool { return key == table || strings.HasPrefix(key, table+".") }

// with returns the source with one key changed. An empty place stands for the config.
func (s source) with(key string, value any, place string) source {
	path := splitKey(key)
	s.tree = replaced(s.tree, path, value)
	if place == "" {
		place = strings.TrimSpace(fmt.Sprintf("%s with %s = %v", s.origin, key, value))
	}
	s.overrides = append(slices.Clip(s.overrides), placedKey{strings.Join(path, "."), place})
	return s
}

func replaced(tree map[string]any, path []string, value any) map[string]any {
	copied := make(map[string]any, len(tree)+1)
	maps.Copy(copied, tree)
	if len(path) > 1 {
		inner, _ := tree[path[0]].(map[string]any)
		if text, isTyped := tree[path[0]].(typedText); isTyped {
			inner, _ = stillTyped(text.guess()).(map[string]any)
		}
		value = replaced(inner, path[1:], value)
	}
	copied[path[0]] = value
	return copied
}

// stillTyped marks the texts in a table from the command line, whose paths are not relative to the config.
func stillTyped(value any) any {
	switch v := value.(type) {
	case string:
		quoted, _ := json.Marshal(v) // Any string can be written, and TOML reads it.
		return typedText(quoted)
	case []any:
		for i := range v {
			v[i] = stillTyped(v[i])
		}
	case map[string]any:
		for key := range v {
			v[key] = stillTyped(v[key])
		}
	}
	return value
}

func lookup(tree map[string]any, path []string) (any, bool) {
	value, ok := tree[path[0]]
	if !ok || len(path) == 1 {
		return value, ok
	}
	inner, _ := value.(map[string]any)
	return lookup(inner, path[1:])
}

// splitKey splits a key at the dots that stand outside quotes.
func splitKey(key string) []string {
	var path []string
	var part strings.Builder
	var quote rune
	for _, r := range key + "." {
		switch {
		case r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case quote == 0 && r == '.':
			path = append(path, strings.TrimSpace(part.String()))
			part.Reset()
		default:
			part.WriteRune(r)
		}
	}
	if quote != 0 {
		return []string{key}
	}
	return path
}
