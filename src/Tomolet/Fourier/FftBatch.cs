namespace Tomolet.Fourier;

internal static class FftBatch
{
    /// <summary>Complex lines in a batch: one cache line for each index.</summary>
    public const int Lines = 8;

    /// <summary>Floats for each index of a batch.</summary>
    public const int Floats = 2 * Lines;

    /// <summary>
    /// The smallest multiple of <see cref="Lines"/> from <paramref name="least"/> on with no prime factor above 5.
    /// </summary>
    public static int FastLength(int least)
    {
        for (int multiple = (least + Lines - 1) / Lines; ; multiple++)
        {
            int rest = Math.Max(1, multiple);
            foreach (int prime in (ReadOnlySpan<int>)[2, 3, 5])
            {
                while (rest % prime == 0)
                {
                    rest /= prime;
                }
            }

            if (rest == 1)
            {
                return Math.Max(1, multiple) * Lines;
            }
        }
    }
}
