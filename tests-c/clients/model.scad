// OpenSCAD previews a difference with the stencil and depth buffers.
difference() {
    cube(20, center = true);
    sphere(13, $fn = 48);
}
color("steelblue") cylinder(h = 30, r = 4, center = true, $fn = 32);
