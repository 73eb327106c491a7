namespace Tomolet.Benchmarks;

/// <summary>Joseph's projector as a textbook has it, with unit pixels: the baseline for the vectorised one.</summary>
internal static class ScalarJoseph
{
    public static void Forward(ParallelGeometry geometry, int size, float[] image, float[] sinogram) =>
        Walk(geometry, size, image, sinogram, back: false);

    public static void Back(ParallelGeometry geometry, int size, float[] sinogram, float[] image)
    {
        Array.Clear(image);
        Walk(geometry, size, image, sinogram, back: true);
    }

    private static void Walk(ParallelGeometry geometry, int size, float[] image, float[] sinogram, bool back)
    {
        double middle = (size - 1) / 2.0;
        for (int ray = 0; ray < sinogram.Length; ray++)
        {
            (double sin, double cos) = Math.SinCos(geometry.Angles.Radians[ray / geometry.Bins]);
            double offset = (ray % geometry.Bins - geometry.Center) * geometry.BinSize;
            bool steep = Math.Abs(cos) >= Math.Abs(sin);
            float slope = (float)(steep ? sin / cos : cos / sin), length = (float)(1 / Math.Max(Math.Abs(cos), Math.Abs(sin)));
            float start = (float)(middle + (steep ? offset / cos : -offset / sin) - slope * middle);
            float sum = 0, value = sinogram[ray] * length;
            (int along, int across) = steep ? (size, 1) : (1, size);
            for (int step = 0; step < size; step++)
            {
                float position = start + slope * step;
                if (position >= 0 && position < size - 1)
                {
                    int pixel = step * along + (int)position * across;
                    float fraction = position - (int)position;
                    if (back)
                    {
                        image[pixel] += (1 - fraction) * value;
                        image[pixel + across] += fraction * value;
                    }
                    else
                    {
                        sum += (1 - fraction) * image[pixel] + fraction * image[pixel + across];
                    }
                }
            }

            if (!back)
            {
                sinogram[ray] = sum * length;
            }
        }
    }
}
