namespace Tomolet.IO;

/// <summary>A 2D array from a format that can only be decoded whole.</summary>
internal sealed class MemorySource(string name, float[] values, int rows, int columns, string elementType)
    : ArraySource(name, [(ulong)rows, (ulong)columns], elementType)
{
    protected override void Read(Block block, Span<float> destination) =>
        values.AsSpan(block.FirstRow * Columns, block.Rows * Columns).CopyTo(destination);
}
