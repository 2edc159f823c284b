package main

import (
	"bytes"
	"fmt"
	"go/format"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A printer writes what other packages can see of one package, as Go without function bodies.
type printer struct {
	bytes.Buffer
	pkg     *types.Package
	imports map[string]bool
	seals   map[string]bool // the unexported methods of exported interfaces
}

func declarations(pkg *types.Package) ([]byte, error) {
	p := &printer{pkg: pkg, imports: map[string]bool{}, seals: map[string]bool{}}
	var objects []types.Object
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			objects = append(objects, object)
			p.findSeals(object.Type())
		}
	}
	for _, object := range objects {
		p.object(object)
	}
	head := "// Written by scripts/api -update.\n\npackage " + pkg.Name() + "\n\n"
	for _, path := range slices.Sorted(maps.Keys(p.imports)) {
		head += fmt.Sprintf("import %q\n", path)
	}
	return format.Source(append([]byte(head+"\n"), p.Bytes()...))
}

func (p *printer) findSeals(t types.Type) {
	if methods, ok := t.Underlying().(*types.Interface); ok {
		for m := range methods.Methods() {
			p.seals[m.Name()] = !m.Exported()
		}
	}
}

func (p *printer) qualify(other *types.Package) string {
	if other == p.pkg {
		return ""
	}
	p.imports[other.Path()] = true
	return other.Name()
}

func (p *printer) text(t types.Type) string { return types.TypeString(t, p.qualify) }

// signature leaves a seal's parameters out, since they are private.
func (p *printer) signature(f *types.Func) string {
	if !f.Exported() {
		return f.Name() + "()"
	}
	return f.Name() + strings.TrimPrefix(p.text(f.Type()), "func")
}

func (p *printer) object(object types.Object) {
	switch o := object.(type) {
	case *types.Const:
		typ := p.text(o.Type())
		if strings.HasPrefix(typ, "untyped ") {
			typ = ""
		}
		fmt.Fprintf(p, "const %s %s = %s\n", o.Name(), typ, o.Val().ExactString())
	case *types.Var:
		fmt.Fprintf(p, "var %s %s\n", o.Name(), p.text(o.Type()))
	case *types.Func:
		body := ""
		if o.Signature().TypeParams().Len() > 0 {
			body = " {}" // A generic function must have one.
		}
		fmt.Fprintf(p, "func %s%s\n", p.signature(o), body)
	case *types.TypeName:
		p.typeName(o)
	}
}

// typeName spells out an alias of an internal type, whose fields and methods are promised too.
func (p *printer) typeName(o *types.TypeName) {
	named, ok := types.Unalias(o.Type()).(*types.Named)
	if o.IsAlias() && (!ok || named.Obj().Pkg() == nil || !isInternal(named.Obj().Pkg().Path())) {
		fmt.Fprintf(p, "type %s = %s\n", o.Name(), p.text(types.Unalias(o.Type())))
		return
	}
	var declared, used []string
	for param := range named.TypeParams().TypeParams() {
		declared, used = append(declared, p.text(param)+" "+p.text(param.Constraint())), append(used, p.text(param))
	}
	fmt.Fprintf(p, "\ntype %s%s %s\n", o.Name(), bracketed(declared), p.underlying(named))
	onValue := types.NewMethodSet(named)
	for method := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		f, receiver := method.Obj().(*types.Func), o.Name()+bracketed(used)
		if onValue.Lookup(f.Pkg(), f.Name()) == nil {
			receiver = "*" + receiver
		}
		if f.Exported() || p.seals[f.Name()] {
			fmt.Fprintf(p, "func (%s) %s\n", receiver, p.signature(f))
		}
	}
	fmt.Fprintln(p)
}

func bracketed(items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func (p *printer) underlying(named *types.Named) string {
	switch t := named.Underlying().(type) {
	case *types.Struct:
		lines := p.fields(named, t)
		if !types.Comparable(t) {
			lines = append(lines, "_ func() // not comparable")
		}
		return "struct {\n" + strings.Join(lines, "\n") + "\n}"
	case *types.Interface:
		if t.IsMethodSet() {
			var lines []string
			for m := range t.Methods() {
				lines = append(lines, p.signature(m))
			}
			return "interface {\n" + strings.Join(lines, "\n") + "\n}"
		}
	case *types.Signature:
		if isPrivate(t) {
			return "func() // its parameters are private"
		}
	}
	return p.text(named.Underlying())
}

// isPrivate reports whether a type is unexported, holds such a type, or is a function that takes one.
func isPrivate(t types.Type) bool {
	switch t := t.(type) {
	case *types.Named:
		return t.Obj().Pkg() != nil && !t.Obj().Exported()
	case *types.Signature:
		return slices.ContainsFunc(slices.Collect(t.Params().Variables()), func(v *types.Var) bool { return isPrivate(v.Type()) })
	case interface{ Elem() types.Type }:
		return isPrivate(t.Elem())
	}
	return false
}

// fields lists the exported fields, with those promoted from unexported embedded structs.
func (p *printer) fields(named *types.Named, s *types.Struct) (lines []string) {
	for field := range s.Fields() {
		t := field.Type().Underlying()
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem().Underlying()
		}
		selected, _, _ := types.LookupFieldOrMethod(named, true, field.Pkg(), field.Name())
		switch inner, isStruct := t.(*types.Struct); {
		case selected != field: // A method or a nearer field hides it.
		case field.Exported() && isPrivate(field.Type()):
			lines = append(lines, field.Name()+" any // its type is private")
		case field.Exported() && field.Embedded():
			lines = append(lines, p.text(field.Type()))
		case field.Exported():
			lines = append(lines, field.Name()+" "+p.text(field.Type()))
		case field.Embedded() && isStruct:
			lines = append(lines, p.fields(named, inner)...)
		}
	}
	return lines
}
