package project

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv/manual"
)

var (
	folderRow = regexp.MustCompile("(?m)^\\| (`.*?`) \\| [^|]+ \\|([^|]*)\\|$")
	quoted    = regexp.MustCompile("`([^`]+)`")
)

// documentedImports returns what each folder in the architecture's tables imports.
func documentedImports(t *testing.T) map[string][]string {
	rows := map[string][]string{}
	for _, row := range folderRow.FindAllStringSubmatch(manual.Read(t, "docs/architecture.md").Text, -1) {
		for _, folder := range quoted.FindAllStringSubmatch(row[1], -1) {
			rows[folder[1]] = strings.Fields(strings.ReplaceAll(row[2], ",", ""))
		}
	}
	return rows
}

// rowOf returns the innermost documented folder that holds a package, or "".
func rowOf(rows map[string][]string, path string) (found string) {
	for folder := range rows {
		if strings.HasPrefix(path+"/", module+folder+"/") && len(folder) > len(found) {
			found = folder
		}
	}
	return found
}

func TestImportsAreAsTheArchitectureSays(t *testing.T) {
	rows, actual := documentedImports(t), map[string][]string{}
	for _, p := range allPackages(t) {
		folder := rowOf(rows, p.PkgPath)
		if folder == "" {
			t.Errorf("docs/architecture.md has no row for %s", p.PkgPath)
		}
		actual[folder] = append(actual[folder], folder)
		for path := range p.Imports {
			actual[folder] = append(actual[folder], rowOf(rows, path))
		}
	}
	for _, folder := range slices.Sorted(maps.Keys(rows)) {
		if actual[folder] == nil {
			t.Errorf("docs/architecture.md lists %s, which holds no package", folder)
		}
		var names []string
		for _, imported := range actual[folder] {
			if imported != "" && imported != folder && !slices.Equal(rows[imported], []string{"basics"}) {
				names = append(names, imported[strings.LastIndexByte(imported, '/')+1:])
			}
		}
		names = slices.Compact(slices.Sorted(slices.Values(names)))
		listed := slices.DeleteFunc(slices.Sorted(slices.Values(rows[folder])), func(name string) bool { return name == "basics" })
		if !slices.Equal(listed, []string{"any"}) && !slices.Equal(listed, names) {
			t.Errorf("%s imports %q, but docs/architecture.md says %q", folder, strings.Join(names, ", "), strings.Join(listed, ", "))
		}
	}
}

// The physics must stay usable, and quick to build, without a config, a file or a solver.
func TestTheSimulatorReachesNeitherConfigNorReadersNorSolvers(t *testing.T) {
	imports := map[string][]string{}
	for _, p := range allPackages(t) {
		imports[p.PkgPath] = slices.Collect(maps.Keys(p.Imports))
	}
	forbidden := []string{
		"internal/config", "configs", "internal/setup", "internal/imports", "internal/table", "internal/ratfile",
		"assign", "baseline", "optimizer", "study", "plan", "report",
	}
	reached := func(from string) (found []string) {
		for queue := []string{module + from}; len(queue) > 0; queue = queue[1:] {
			if path, isOurs := strings.CutPrefix(queue[0], module); isOurs && !slices.Contains(found, path) {
				found, queue = append(found, path), append(queue, imports[queue[0]]...)
			}
		}
		return slices.DeleteFunc(found, func(path string) bool {
			return !slices.ContainsFunc(forbidden, func(folder string) bool { return strings.HasPrefix(path+"/", folder+"/") })
		})
	}
	for _, folder := range slices.Concat(forbidden, []string{"scenario", "channel", "radio"}) {
		if _, exists := imports[module+folder]; !exists {
			t.Errorf("there is no package %s", folder)
		}
	}
	for _, folder := range []string{"scenario", "channel", "radio"} {
		if found := reached(folder); len(found) > 0 {
			t.Errorf("%s reaches %v", folder, found)
		}
	}
	// Study reaches the readers only through setup, so this shows that the search sees what is indirect.
	if found := reached("study"); !slices.Contains(found, "internal/imports") {
		t.Errorf("study reaches only %v", found)
	}
	if found := reached("internal/config"); slices.Contains(found, "assign") {
		t.Errorf("config reaches %v", found)
	}
}
