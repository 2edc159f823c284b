package rocbook

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/rocbook/rocbook"

// listed returns, for each package that the pattern matches, a list field of "go list".
// Our own packages are named from the module's folder, as in ./roc.
func listed(t *testing.T, pattern, field string) map[string][]string {
	t.Helper()
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .`+field+` " "}}`, pattern).Output()
	if err != nil || len(out) == 0 {
		t.Fatalf("go list: %v", err)
	}
	lists := map[string][]string{}
	for line := range strings.Lines(strings.ReplaceAll(string(out), module, ".")) {
		words := strings.Fields(line)
		lists[words[0]] = words[1:]
	}
	return lists
}

func within(pkg, folder string) bool { return strings.HasPrefix(pkg+"/", folder+"/") }

func TestLibraryLinksNoHeavyModule(t *testing.T) {
	const plot, gonb, excelize = "gonum.org/v1/plot", "github.com/janpfeifer/gonb", "github.com/xuri/excelize"
	const parquet = "github.com/parquet-go"
	deps := listed(t, "./...", "Deps")
	for _, c := range []struct {
		pkg, module string
		links       bool
	}{
		{"./roc", plot, false}, {"./roc", gonb, false}, {"./roc", excelize, false},
		{"./display", excelize, false}, // Every notebook cell links display.
		{"./roc", parquet, false}, {"./display", parquet, false},
		{"./display", plot, true}, {"./display", gonb, true}, {"./frame/xlsx", excelize, true},
	} {
		links := slices.ContainsFunc(deps[c.pkg], func(dep string) bool { return within(dep, c.module) })
		if links != c.links || len(deps[c.pkg]) == 0 {
			t.Errorf("%s links %s: %v, want %v", c.pkg, c.module, links, c.links)
		}
	}
}

// layers lists folders from the top down. A package belongs to the longest folder that holds it,
// and may import from its own layer and those below.
var layers = [][]string{
	{"./cmd", "./internal/cmd"},
	{".", "./internal/plumbing/lab", "./internal/plumbing/notebook", "./internal/plumbing/site"},
	{"./display", "./learn", "./internal/plumbing/chart", "./internal/plumbing/widget"},
	{"./sim", "./internal/plumbing/simlog", "./internal/plumbing/slurm"},
	{"./roc"},
	{"./internal/catalog"},
	{"./internal/family"},
	{"./internal/analysis"},
	{"./internal/study"},
	{"./internal/tidy"},
	{"./internal"},
	{"./frame"},
	{"./internal/plumbing/atomicfile", "./internal/numeric/num", "./internal/plumbing/safetext", "./internal/plumbing/syntax"},
	{"./internal/plumbing/fault", "./internal/plumbing/lists", "./internal/plumbing/words"},
}

func layerOf(pkg string) (layer int, found bool) {
	longest := ""
	for i, folders := range layers {
		for _, folder := range folders {
			if len(folder) > len(longest) && (pkg == folder || folder != "." && within(pkg, folder)) {
				layer, longest = i, folder
			}
		}
	}
	return layer, longest != ""
}

func TestImportsPointOneWay(t *testing.T) {
	for pkg, imports := range listed(t, "./...", "Imports") {
		from, found := layerOf(pkg)
		if !found {
			t.Errorf("%s is in no layer", pkg)
		}
		for _, imported := range imports {
			if to, ours := layerOf(imported); ours && to < from {
				t.Errorf("%s imports %s, which stands above it", pkg, imported)
			}
		}
	}
}
