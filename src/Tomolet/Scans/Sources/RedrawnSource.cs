namespace Tomolet.Scans;

/// <summary>
/// A source that redraws another's pictures. Gathering a row takes a pass over all of them, so each pass keeps as many of the
/// expected rows as it has room for.
/// </summary>
/// <param name="original">The pictures.</param>
/// <param name="memory">The bytes that the whole job may take.</param>
internal abstract class RedrawnSource(IProjectionSource original, long memory) : IProjectionSource
{
    /// <summary>The kept rows may take one part in this many of the job's memory.</summary>
    private const int MemoryRatio = 8;

    private const long MostBytes = 1L << 30;

    private int[] _expected = [], _kept = [];
    private float[] _values = [];

    public int Views => original.Views;

    public virtual int Rows => original.Rows;

    public virtual int Bins => original.Bins;

    public string Name => original.Name;

    public bool HasFlats => original.HasFlats;

    public long BufferBytes => original.BufferBytes + Frames.Bytes + sizeof(float) * (long)Bins * (Rows + (long)Capacity * Views);

    protected IProjectionSource Original => original;

    protected FlatFrames Frames { get; } = new(original);

    protected CancellationToken Cancellation { get; private set; }

    private int Capacity => (int)Math.Clamp(Math.Min(memory / MemoryRatio, MostBytes) / sizeof(float) / Views / Bins, 1, Rows);

    public abstract void ReadView(int view, int firstRow, int rows, Span<float> values);

    public abstract void ReadFlatAndDark(int row, Span<float> flat, Span<float> dark);

    public void ExpectRows(IReadOnlyList<int> rows, CancellationToken cancellationToken) =>
        (_expected, Cancellation) = ([.. rows], cancellationToken);

    public void ReadRow(int row, Span<float> values)
    {
        if (!_kept.Contains(row))
        {
            int place = Array.IndexOf(_expected, row);
            Keep(place < 0 ? [row] : _expected.Length <= Capacity ? _expected : [.. _expected.Skip(place).Take(Capacity)]);
        }

        for (int view = 0, place = Array.IndexOf(_kept, row); view < Views; view++)
        {
            _values.AsSpan((view * _kept.Length + place) * Bins, Bins).CopyTo(values[(view * Bins)..]);
        }
    }

    private void Keep(int[] rows)
    {
        _kept = [];
        _values = _values.Length < rows.Length * Views * Bins ? new float[rows.Length * Views * Bins] : _values;
        for (int view = 0; view < Views; view++)
        {
            Cancellation.ThrowIfCancellationRequested();
            for (int start = 0, end = 1; start < rows.Length; start = end++)
            {
                while (end < rows.Length && rows[end] == rows[end - 1] + 1)
                {
                    end++;
                }

                Span<float> run = _values.AsSpan((view * rows.Length + start) * Bins, (end - start) * Bins);
                ReadView(view, rows[start], end - start, run);
            }
        }

        _kept = rows;
    }
}
