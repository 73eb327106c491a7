namespace Tomolet.Simulation;

/// <summary>
/// The thorax phantom inside the unit circle, breastbone on top. Values add up, so each one is the step from the tissue
/// around it: fat is 0.25, muscle 0.35, lung 0.08 and bone 1.
/// </summary>
internal static class ThoraxAnatomy
{
    private const double Bone = 0.65, Marrow = -0.3, Air = -0.27, Vessel = 0.27;

    public static IEnumerable<Ellipse> Ellipses() => [.. Organs(), .. LungDetails(), .. SpineAndSternum(), .. Ribs()];

    private static Ellipse[] Organs() =>
    [
        new(0.25, 0, 0, 0.90, 0.66, 0), // skin and fat
        new(0.10, 0, 0, 0.85, 0.60, 0), // muscle
        new(Air, -0.43, 0.00, 0.22, 0.34, -8), // right lung
        new(Air, 0.45, -0.01, 0.20, 0.33, 8), // left lung
        new(0.08, 0.03, 0.20, 0.17, 0.21, 30), // heart
        new(0.12, 0.08, 0.18, 0.07, 0.12, 25), // left ventricle
        new(0.07, -0.05, 0.24, 0.04, 0.09, 10), // right ventricle
        new(0.20, 0.12, -0.13, 0.055, 0.055, 0), // aorta
        new(0.40, 0.15, -0.11, 0.012, 0.012, 0), // a calcification in it
        new(Air, -0.07, -0.09, 0.035, 0.025, 20), // airway
    ];

    private static Ellipse[] LungDetails() =>
    [
        new(Vessel, -0.50, 0.12, 0.035, 0.035, 0),
        new(Vessel, -0.35, -0.04, 0.07, 0.012, 25),
        new(Vessel, -0.36, 0.17, 0.05, 0.010, -55),
        new(Vessel, -0.49, -0.18, 0.018, 0.018, 0),
        new(Vessel, 0.36, 0.02, 0.06, 0.012, 35),
        new(Vessel, 0.41, -0.15, 0.05, 0.010, -60),
        new(Vessel, 0.48, 0.17, 0.022, 0.022, 0),
        new(Vessel, 0.54, 0.03, 0.015, 0.015, 0),
        new(Vessel, 0.53, -0.12, 0.010, 0.010, 0),
    ];

    private static Ellipse[] SpineAndSternum() =>
    [
        new(Bone, 0, -0.28, 0.10, 0.085, 0), // vertebral body
        new(Marrow, 0, -0.28, 0.078, 0.063, 0),
        new(-0.08, 0, -0.41, 0.035, 0.035, 0), // spinal canal
        new(Bone, -0.105, -0.43, 0.065, 0.02, 25), // transverse processes
        new(Bone, 0.105, -0.43, 0.065, 0.02, -25),
        new(Bone, 0, -0.515, 0.018, 0.06, 0), // spinous process
        new(Bone, 0, 0.52, 0.09, 0.035, 0), // sternum
        new(Marrow, 0, 0.52, 0.065, 0.016, 0),
    ];

    /// <summary>Six pairs along the chest wall, each lying along it.</summary>
    private static IEnumerable<Ellipse> Ribs()
    {
        const double WallX = 0.77, WallY = 0.52;
        for (int degrees = -62; degrees <= 63; degrees += 25)
        {
            var (sin, cos) = Math.SinCos(double.DegreesToRadians(degrees));
            double tangent = double.RadiansToDegrees(Math.Atan2(WallY * cos, -WallX * sin));
            for (int side = -1; side <= 1; side += 2)
            {
                yield return new(Bone, side * WallX * cos, WallY * sin, 0.06, 0.027, side * tangent);
                yield return new(Marrow, side * WallX * cos, WallY * sin, 0.038, 0.010, side * tangent);
            }
        }
    }
}
