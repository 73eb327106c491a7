namespace Tomolet.IO;

/// <summary>The size of an output. One slice is written as a 2D array.</summary>
internal readonly record struct VolumeShape(int Slices, int Rows, int Columns)
{
    /// <summary>The side of a pixel, for the formats that record it. Shapes that differ only in this are equal.</summary>
    public double PixelSize { get; init; } = 1;

    /// <summary>The lengths of the axes that are written.</summary>
    public ulong[] Lengths => Slices == 1 ? [(ulong)Rows, (ulong)Columns] : [(ulong)Slices, (ulong)Rows, (ulong)Columns];

    public bool Equals(VolumeShape other) => (Slices, Rows, Columns) == (other.Slices, other.Rows, other.Columns);

    public override int GetHashCode() => HashCode.Combine(Slices, Rows, Columns);

    public override string ToString() => Slices == 1 ? $"{Rows} × {Columns}" : $"{Slices} × {Rows} × {Columns}";
}
