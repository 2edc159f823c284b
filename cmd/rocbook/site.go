package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	module "github.com/rocbook/rocbook"
	"github.com/rocbook/rocbook/internal/plumbing/site"
)

func newSiteCommand() *cobra.Command {
	var from string
	cmd := &cobra.Command{
		Use:   "site FOLDER",
		Short: "Write the notebooks as web pages that work offline",
		Long: `Write the course and the other notebooks, with their saved results, as web pages.
The live pictures work with no network and nothing installed, on a phone too.
FOLDER must be new, empty or an earlier site.`,
		Example: "  rocbook site course-site\n  rocbook site week1-site --from my-notebooks",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return usagef("name one FOLDER for the site")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			source, err := fs.Sub(module.Source(), "notebooks")
			if from != "" {
				source = os.DirFS(from)
				_, err = os.ReadDir(from)
			}
			if err != nil {
				return err
			}
			n, err := site.Write(cmd.Context(), args[0], source)
			if err == nil {
				index := filepath.Join(args[0], "index.html")
				fmt.Fprintf(cmd.OutOrStdout(), "Notebooks written: %d. Open %s\n", n, index)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&from, "from", "", "a `folder` of your own notebooks, in place of rocbook's")
	return cmd
}
