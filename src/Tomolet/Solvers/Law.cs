namespace Tomolet.Solvers;

/// <summary>A power law over the features of a scan.</summary>
internal readonly record struct Law(
    double Scale, double Noisiness = 0, double Density = 0, double Missing = 0, double Roughness = 0)
{
    public double At(in ScanFeatures scan) =>
        Scale * Math.Exp(
            Noisiness * scan.Noisiness + Density * scan.Density + Missing * scan.Missing + Roughness * scan.Roughness);
}

/// <summary>The laws of one method. A knob that has none is 1.</summary>
internal sealed class Laws
{
    private readonly Law[] _laws = [.. Enum.GetValues<Knob>().Select(_ => new Law(1))];

    public Law this[Knob knob]
    {
        get => _laws[(int)knob];
        set => _laws[(int)knob] = value;
    }
}
