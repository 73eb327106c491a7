using System.Buffers.Binary;

namespace Tomolet.IO;

/// <summary>Undoes the differences that a TIFF writer takes along each row, so that it compresses better.</summary>
internal static class TiffPredictor
{
    public const int None = 1, Horizontal = 2, FloatingPoint = 3;

    /// <summary>Restores a row's numbers, in the file's byte order.</summary>
    public static void Undo(int predictor, Span<byte> row, int size, bool bigEndian)
    {
        if (predictor == Horizontal)
        {
            SumWords(row, size, bigEndian);
        }
        else if (predictor == FloatingPoint)
        {
            // The row holds every number's highest byte, then every next one, and the differences are between bytes.
            SumWords(row, 1, bigEndian);
            byte[] planes = row.ToArray();
            for (int i = 0, count = row.Length / size; i < planes.Length; i++)
            {
                row[i % count * size + (bigEndian ? i / count : size - 1 - i / count)] = planes[i];
            }
        }
    }

    private static void SumWords(Span<byte> row, int size, bool bigEndian)
    {
        Span<byte> wide = stackalloc byte[sizeof(long)];
        long sum = 0;
        for (int at = 0; at < row.Length; at += size)
        {
            sum += TiffDirectory.Number(row.Slice(at, size), bigEndian);
            BinaryPrimitives.WriteInt64LittleEndian(wide, bigEndian ? BinaryPrimitives.ReverseEndianness(sum) : sum);
            (bigEndian ? wide[^size..] : wide[..size]).CopyTo(row[at..]);
        }
    }
}
