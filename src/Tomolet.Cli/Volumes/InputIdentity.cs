using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace Tomolet.Cli;

/// <summary>Tells whether input is what it was, without reading terabytes. Paths play no part, so files may be moved.</summary>
internal static class InputIdentity
{
    private const int SampleBytes = 4096, Samples = 3;

    /// <summary>Covers each file's length, its time of last change, and its first, middle and last bytes.</summary>
    public static JsonObject OfFiles(IEnumerable<string> paths)
    {
        using var digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Span<byte> buffer = stackalloc byte[SampleBytes];
        (int files, long bytes, DateTime latest) = (0, 0, DateTime.UnixEpoch);
        foreach (string path in paths)
        {
            using var file = File.OpenHandle(path);
            (long length, DateTime modified) = (RandomAccess.GetLength(file), File.GetLastWriteTimeUtc(file));
            (files, bytes, latest) = (files + 1, bytes + length, modified > latest ? modified : latest);
            BinaryPrimitives.WriteInt128LittleEndian(buffer, new Int128((ulong)length, (ulong)modified.Ticks));
            digest.AppendData(buffer[..16]);
            for (int sample = 0; sample < Samples; sample++)
            {
                long offset = Math.Max(0, length - SampleBytes) * sample / (Samples - 1);
                digest.AppendData(buffer[..RandomAccess.Read(file, buffer, offset)]);
            }
        }

        return new JsonObject
        {
            ["files"] = files,
            ["bytes"] = bytes,
            ["modified"] = latest.ToString("O"),
            ["digest"] = Shorten(digest.GetHashAndReset()),
        };
    }

    /// <summary>A digest of values that are in memory anyway; null if there are none.</summary>
    public static string? OfValues<T>(ReadOnlySpan<T> values)
        where T : struct => values.IsEmpty ? null : Shorten(SHA256.HashData(MemoryMarshal.AsBytes(values)));

    private static string Shorten(byte[] hash) => Convert.ToHexStringLower(hash, 0, 12);
}
