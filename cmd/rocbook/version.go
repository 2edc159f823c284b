package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// release is the version of a release archive. scripts/release sets it through the linker.
var release string

func addVersion(root *cobra.Command) {
	info, _ := debug.ReadBuildInfo()
	root.Version = fmt.Sprintf("%s (%s %s/%s)", versionOf(release, info), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	root.SetVersionTemplate("rocbook {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version") // Cobra's own flag would also take -v.
}

// versionOf prefers a release's name to the version that Go derived from a tag or a commit.
func versionOf(release string, info *debug.BuildInfo) string {
	var built string
	if info != nil && info.Main.Version != "(devel)" {
		built = info.Main.Version
	}
	return cmp.Or(release, built, "devel")
}
