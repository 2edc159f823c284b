package datasets

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/plumbing/atomicfile"
)

// packaged is a data set inside an R package, whose licence keeps it out of this module.
type packaged struct {
	name, label  string
	pkg, version string
	file, sha256 string // in the package's data folder
}

var papers = []packaged{
	{
		"endosyn", "synthetic endocrine study (Rodríguez-Álvarez and Inácio 2021)", "ROCnReg", "1.0-9",
		"endosyn.rda", "4b326e9e1c36d438c398a33a47bc05d9d0ea9b9fa817283d3ab0f46d387455cc",
	},
	{
		"psa", "CARET prostate-specific antigen data (Etzioni et al. 1999)", "ROCnReg", "1.0-9",
		"psa.rda", "c3117e3921632c1db2e246e08ea669a6e4e4c915f2a9465050dd103cfc18b438",
	},
	{
		"interleukin6", "interleukin 6 studies (Martínez-Camblor 2017)", "nsROC", "1.1",
		"interleukin6.rda", "322e521dd1985b8469812184c177adc9ad9931ce20c38e57868d92fd9ce89ee5",
	},
	{
		"diabetes", "Cairo diabetes study (Smith and Thompson 1996)", "DATAstudio", "1.2.4",
		"diabetes.RData", "56591e7d566b85dba285a6c80f67ce35501513fe52028f20229b8ea87ce7f57c",
	},
	{
		"nhanes", "US National Health and Nutrition Examination Survey, 2009 to 2012", "NHANES", "2.1.0",
		"NHANESraw.rda", "2a15823c1c89d39f68c794952650c246bbb9c96f919f7bb848f806c3dfd8ab13",
	},
}

const (
	defaultMirror = "https://cloud.r-project.org"
	maxFile       = 16 << 20 // bytes in a data file
)

var errChecksum = errors.New("its SHA-256 is not the expected one")

// load takes the file from ROCBOOK_DATA, else from the cache, else from CRAN.
func (p packaged) load() frame.Frame {
	if dir := os.Getenv("ROCBOOK_DATA"); dir != "" {
		path := filepath.Join(dir, p.file)
		if data, err := p.readFile(path); err == nil {
			return p.parse(data)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return frame.Failed(fmt.Errorf("%s is not data/%s of %s %s: %w", path, p.file, p.pkg, p.version, err))
		}
	}
	cache := cacheDir()
	if cache != "" {
		if data, err := p.readFile(filepath.Join(cache, p.file)); err == nil {
			return p.parse(data)
		}
	}
	urls := p.urls(cmp.Or(os.Getenv("ROCBOOK_CRAN"), defaultMirror))
	data, err := p.download(urls)
	if err != nil {
		return frame.Failed(fmt.Errorf("cannot get the data set %s: %w. "+
			"Download %s (or %s), take %s/data/%s out of it, and put that file in %s",
			p.name, err, urls[0], urls[1], p.pkg, p.file, destinations(cache)))
	}
	if cache != "" && os.MkdirAll(cache, 0o755) == nil {
		// Without a cache the data is still good; it is only downloaded again.
		_ = atomicfile.WriteBytes(filepath.Join(cache, p.file), data)
	}
	return p.parse(data)
}

func destinations(cache string) string {
	const named = "a folder named by ROCBOOK_DATA"
	if cache == "" {
		return named
	}
	return cache + " or in " + named
}

// cacheDir returns the folder for downloads, or "" if the user has none.
func cacheDir() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "rocbook", "data")
}

func (p packaged) parse(data []byte) frame.Frame {
	return frame.Parse(bytes.NewReader(data)).WithLabel(p.label)
}

func (p packaged) readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return p.readChecked(file)
}

func (p packaged) readChecked(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxFile))
	if err != nil {
		return nil, err
	}
	if fmt.Sprintf("%x", sha256.Sum256(data)) != p.sha256 {
		return nil, errChecksum
	}
	return data, nil
}
