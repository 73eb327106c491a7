namespace Tomolet.Simulation;

/// <summary>An ellipse of constant attenuation, turned anticlockwise by <paramref name="Degrees"/> about its centre.</summary>
internal readonly record struct Ellipse(double Value, double X, double Y, double SemiX, double SemiY, double Degrees)
{
    /// <summary>The integral along the line <c>x·cos angle + y·sin angle = offset</c>.</summary>
    public double LineIntegral(double angle, double offset)
    {
        var (sin, cos) = Math.SinCos(angle);
        double distance = offset - X * cos - Y * sin;
        double reach = Reach(angle);
        return Math.Abs(distance) < reach
            ? 2 * Value * SemiX * SemiY * Math.Sqrt(reach * reach - distance * distance) / (reach * reach)
            : 0;
    }

    /// <summary>How far the ellipse extends from its centre in the direction of <paramref name="angle"/>.</summary>
    public double Reach(double angle)
    {
        var (sin, cos) = Math.SinCos(angle - double.DegreesToRadians(Degrees));
        return double.Hypot(SemiX * cos, SemiY * sin);
    }

    /// <summary>Where the ellipse begins and ends at height <paramref name="y"/>; an empty interval if it is not there.</summary>
    public (double Left, double Right) Chord(double y)
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(Degrees));
        double reach = Reach(Math.PI / 2), rise = y - Y;
        double middle = X + rise * sin * cos * (SemiX * SemiX - SemiY * SemiY) / (reach * reach);
        double half = SemiX * SemiY * Math.Sqrt(Math.Max(0, reach * reach - rise * rise)) / (reach * reach);
        return (middle - half, middle + half);
    }

    /// <summary>The same ellipse with every length multiplied by <paramref name="factor"/>.</summary>
    public Ellipse Scaled(double factor) => new(Value, X * factor, Y * factor, SemiX * factor, SemiY * factor, Degrees);
}
