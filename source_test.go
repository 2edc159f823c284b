package rocbook

import (
	"io/fs"
	"os/exec"
	"strings"
	"testing"
)

func TestSourceHoldsEveryPackage(t *testing.T) {
	const format = `{{$dir := .ImportPath}}{{range .GoFiles}}{{$dir}}/{{.}} {{end}}{{range .SFiles}}{{$dir}}/{{.}} {{end}}` +
		`{{range .HFiles}}{{$dir}}/{{.}} {{end}}{{range .EmbedFiles}}{{$dir}}/{{.}} {{end}}`
	out, err := exec.Command("go", "list", "-f", format, "./...").Output()
	if err != nil || len(out) == 0 {
		t.Fatalf("go list: %v", err)
	}
	for file := range strings.FieldsSeq(string(out)) {
		file = strings.TrimPrefix(file, "github.com/rocbook/rocbook/")
		if _, err := fs.Stat(Source(), file); err != nil && file != "source.go" && !strings.HasPrefix(file, "cmd/") {
			t.Errorf("%s is not embedded: name its folder in source.go", file)
		}
	}
}
