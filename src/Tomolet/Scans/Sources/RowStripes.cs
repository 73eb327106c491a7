using Tomolet.Preprocessing;

namespace Tomolet.Scans;

/// <summary>
/// The sharp stripes of a source's rows, to be taken out of its pictures before they are turned, which would blur them. A row is
/// searched when it is first needed.
/// </summary>
internal sealed class RowStripes(IProjectionSource source, ScanOptions options)
{
    /// <summary>Offsets that differ by less than this are one.</summary>
    private const float Rounding = 1e-4f;

    private readonly SlicePreparer _preparer = CalibratedScan.PreparerOf(source, options with { Stripes = false, Rings = false });
    private readonly ScanGeometry _geometry = CalibratedScan.RowGeometry(options, source.Bins);
    private readonly int[] _views = [.. options.Views!];
    private readonly Stripe[]?[] _stripes = new Stripe[source.Rows][];

    /// <summary>Corrects some rows of a view, which are line integrals or else transmission.</summary>
    public void Remove(int view, Band rows, Span<float> picture, CancellationToken cancellation)
    {
        if (Array.IndexOf(_stripes, null, rows.First, rows.Count) >= 0)
        {
            int[] missing = [.. Enumerable.Range(rows.First, rows.Count).Where(row => _stripes[row] is null)];
            foreach ((int row, float[] sinogram) in missing.Zip(RowSample.Read(_preparer, missing, cancellation)))
            {
                _stripes[row] = [.. Find(sinogram)];
            }
        }

        for (int row = rows.First, index = Array.IndexOf(_views, view); row < rows.End; row++)
        {
            foreach (Stripe stripe in _stripes[row]!)
            {
                ref float value = ref picture[(row - rows.First) * _geometry.Bins + stripe.First];
                value = index < stripe.From || index >= stripe.To ? value
                    : _preparer.Reader.TakesLogarithm ? value * MathF.Exp(stripe.Height) : value - stripe.Height;
            }
        }
    }

    /// <summary>The stripes of one row, a bin at a time. Each row of a tilted detector has its own centre.</summary>
    private IEnumerable<Stripe> Find(float[] sinogram)
    {
        float[] even = [.. sinogram];
        double? center = RotationAxis.Find(_geometry, sinogram).Value;
        new StripeRemover(_geometry.With(center: center)).RemoveSharp(even, _preparer.Trusted);
        for (int bin = 0, bins = _geometry.Bins; bin < bins; bin++)
        {
            float Offset(int view) => sinogram[view * bins + bin] - even[view * bins + bin];
            for (int from = 0, to = 1; from < _views.Length; from = to++)
            {
                while (to < _views.Length && Math.Abs(Offset(to) - Offset(from)) < Rounding)
                {
                    to++;
                }

                if (Math.Abs(Offset(from)) > Rounding)
                {
                    yield return new Stripe(bin, bin + 1, from, to, Offset(from));
                }
            }
        }
    }
}
