#pragma warning disable
namespace Tomolet;
internal static class Tuning
{
    public static Dictionary<string, double> Values = new();
    public static double Get(string name, double fallback) => Values.TryGetValue(name, out double v) ? v : fallback;
}
