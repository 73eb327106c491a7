namespace Tomolet.IO;

/// <summary>
/// A 64-bit FNV-1a hash, which is the same in every process. It guards against accidents, not attacks, and so need not load
/// the system's cryptography library.
/// </summary>
internal readonly record struct Fingerprint(ulong Value)
{
    public static Fingerprint Empty => new(0xcbf29ce484222325);

    public Fingerprint Add(ReadOnlySpan<byte> bytes)
    {
        ulong hash = Value;
        foreach (byte next in bytes)
        {
            hash = (hash ^ next) * 0x100000001b3;
        }

        return new(hash);
    }

    public override string ToString() => $"{Value:x16}";
}
