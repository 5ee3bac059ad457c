"""What is installed, used from outside the project."""
import os
import re
import shutil
import unittest
from pathlib import Path

from support import ROOT, SANITIZED, TLINE, CommandTest

BUILD, CMAKE = Path(TLINE).parent, os.environ.get("CMAKE", "cmake")


@unittest.skipIf(SANITIZED, "an outside program would lack the sanitizers' libraries")
class Installed(CommandTest):
    def call(self, program, *words, **environment):
        return self.tline(*words, program=program, env={**os.environ, **environment}).stdout

    def install(self):
        self.call(CMAKE, "--install", BUILD, "--prefix", "first")
        return (self.folder / "first").rename(self.folder / "moved")

    def test_a_project_links_through_cmake_and_runs_in_any_locale(self):
        prefix = self.install()
        self.call(CMAKE, "-S", prefix / "share/tline/examples/api", "-B", "outside",
                  f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call(CMAKE, "--build", "outside")
        self.assertIn("fft.nc: 1.25 V", self.call("outside/two_threads", LC_ALL="C"))
        plain = (self.folder / "fdtd.nc").read_bytes()
        self.call("localedef", "-i", "de_DE", "-f", "UTF-8", self.folder / "comma")
        self.assertIn("fft.nc: 1,25 V",
                      self.call("outside/two_threads", LOCPATH=str(self.folder), LC_ALL="comma"))
        self.assertEqual((self.folder / "fdtd.nc").read_bytes(), plain)
        self.assertNotIn("cancelled.nc", " ".join(self.files()))

    def test_a_program_links_through_pkg_config_and_sees_only_the_headers_symbols(self):
        prefix = self.install()
        flags = self.call("pkg-config", "--cflags", "--libs", "tline",
                          PKG_CONFIG_PATH=str(next(prefix.glob("**/pkgconfig")))).split()
        self.call("cc", prefix / "share/tline/examples/api/peak_voltage.c", *flags)
        self.assertIn("25 ohm: 0.66", self.call("./a.out"))
        headers = "".join(path.read_text() for path in (ROOT / "include/tline").iterdir())
        self.assertEqual(set(self.call("nm", "-Dj", "--defined-only",
                                       next(prefix.glob("**/libtline.so"))).split()),
                         set(re.findall(r"^\w.*?\b(tl_\w+)\(", headers, re.MULTILINE)))

    def test_the_manual_and_the_completion_know_every_option(self):
        prefix = self.install()
        manual = (prefix / "share/man/man1/tline.1").read_text().replace("\\-", "-")
        for command in "run", "sweep", "plot", "fit":
            options = re.findall(r"(?m)^  ... (--[a-z-]+)", self.tline(command, "--help").stdout)
            for option in options:
                self.assertRegex(manual, rf"\n\.B (-., )?{option}")
            offered = self.call("bash", "-c", 'source "$0"; COMP_WORDS=(tline $2 -); COMP_CWORD=2; '
                                '_tline "$1" - $2; echo ${COMPREPLY[*]}',
                                prefix / "share/bash-completion/completions/tline", TLINE, command)
            self.assertEqual(offered.split(), options)

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "this is not Debian")
    def test_the_package_names_its_dependencies_and_its_program_plots(self):
        self.call(Path(shutil.which(CMAKE)).with_name("cpack"), "--config",
                  BUILD / "CPackConfig.cmake")
        package = next(self.folder.glob("tline_*.deb"))
        for name in "libgsl", "libnetcdf", "libyaml", "libgomp", "python3-xarray":
            self.assertIn(name, self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.call("root/usr/bin/tline", "plot", "root/usr/share/doc/tline/examples/stub.yaml")
        self.assertIn("stub.png", self.files())
