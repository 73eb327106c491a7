using System.Numerics.Tensors;

namespace Tomolet.Metrics;

/// <summary>Splits an image into object and background, and scores such a split against another.</summary>
internal static class Segmentation
{
    private const int Levels = 256;

    /// <summary>
    /// The value above which a pixel is object, by Otsu's method: it leaves the most variance between the classes.
    /// </summary>
    public static float OtsuThreshold(ReadOnlySpan<float> image)
    {
        double least = TensorPrimitives.Min(image), step = (TensorPrimitives.Max(image) - least) / Levels;
        if (!(step > 0))
        {
            return (float)least;
        }

        Span<int> counts = stackalloc int[Levels];
        double total = 0;
        foreach (float value in image)
        {
            int level = Math.Min(Levels - 1, (int)((value - least) / step));
            counts[level]++;
            total += level;
        }

        double below = 0, sumBelow = 0, best = -1;
        int first = 0, last = 0;
        for (int level = 0; level < Levels - 1; level++)
        {
            below += counts[level];
            sumBelow += (double)level * counts[level];
            double above = image.Length - below, contrast = (total - sumBelow) / above - sumBelow / below;
            double between = below * above * contrast * contrast;
            first = between > best ? level : first;
            last = between >= best ? level : last;
            best = Math.Max(best, between);
        }

        // Empty levels all score alike, and their middle is farthest from both classes.
        return (float)(least + ((first + last) / 2.0 + 1) * step);
    }

    /// <summary>Sets the object to 1 and the background to 0.</summary>
    public static void Binarise(Span<float> image, float threshold)
    {
        foreach (ref float value in image)
        {
            value = value > threshold ? 1 : 0;
        }
    }

    /// <summary>The Matthews correlation of two images, in which nonzero is object.</summary>
    public static double Mcc(ReadOnlySpan<float> image, ReadOnlySpan<float> reference) =>
        default(Agreement).Add(image, reference).Mcc;
}

/// <summary>How many pixels two binary images call object, counted over any number of slices.</summary>
internal readonly record struct Agreement(long Pixels, long InImage, long InReference, long InBoth)
{
    /// <summary>The Matthews correlation, from −1 to 1; by convention 0 when either image has one class only.</summary>
    public double Mcc
    {
        get
        {
            double spread = Math.Sqrt((double)InImage * (Pixels - InImage) * InReference * (Pixels - InReference));
            return spread > 0 ? ((double)InBoth * Pixels - (double)InImage * InReference) / spread : 0;
        }
    }

    public Agreement Add(ReadOnlySpan<float> image, ReadOnlySpan<float> reference)
    {
        Require.Length(image.Length, reference.Length, "The image");
        var (pixels, inImage, inReference, inBoth) = this;
        for (int i = 0; i < image.Length; i++)
        {
            inImage += image[i] != 0 ? 1 : 0;
            inReference += reference[i] != 0 ? 1 : 0;
            inBoth += image[i] != 0 && reference[i] != 0 ? 1 : 0;
        }

        return new(pixels + image.Length, inImage, inReference, inBoth);
    }
}
