namespace Tomolet.Simulation;

/// <summary>
/// Seeded Poisson variates. <see cref="Random"/> does not promise the same sequence in every .NET release; this does.
/// </summary>
internal struct PoissonSampler(ulong seed)
{
    private ulong _state = seed;

    public double Next(double mean) => mean < 10 ? ByMultiplication(mean) : ByTransformedRejection(mean);

    /// <summary>Counts the arrivals of a unit-rate process, which takes time in proportion to the mean.</summary>
    private double ByMultiplication(double mean)
    {
        double limit = Math.Exp(-mean);
        int count = 0;
        for (double product = Uniform(); product > limit; product *= Uniform())
        {
            count++;
        }

        return count;
    }

    /// <summary>Hörmann's algorithm PTRS (1993), exact for means of 10 and more.</summary>
    private double ByTransformedRejection(double mean)
    {
        double b = 0.931 + 2.53 * Math.Sqrt(mean);
        double a = -0.059 + 0.02483 * b;
        double hatScale = 1.1239 + 1.1328 / (b - 3.4);
        double squeeze = 0.9277 - 3.6224 / (b - 2);
        while (true)
        {
            double u = Uniform() - 0.5, v = Uniform();
            double margin = 0.5 - Math.Abs(u);
            double count = Math.Floor((2 * a / margin + b) * u + mean + 0.43);
            if (margin >= 0.07 && v <= squeeze)
            {
                return count;
            }

            if (count >= 0 && Math.Log(v * hatScale / (a / (margin * margin) + b)) <= LogProbability(count, mean))
            {
                return count;
            }
        }
    }

    private static double LogProbability(double count, double mean)
    {
        if (count < 10)
        {
            ReadOnlySpan<int> factorials = [1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880];
            return count * Math.Log(mean) - mean - Math.Log(factorials[(int)count]);
        }

        // Stirling's series, arranged so that the large terms cancel before they are rounded.
        double series = (1 / 12.0 - 1 / (360 * count * count)) / count;
        return count * Math.Log(mean / count) + (count - mean) - 0.5 * Math.Log(Math.Tau * count) - series;
    }

    /// <summary>SplitMix64, mapped into the open interval (0, 1).</summary>
    private double Uniform()
    {
        ulong bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        bits ^= bits >> 31;
        return ((bits >> 12) + 0.5) / (1L << 52);
    }
}
