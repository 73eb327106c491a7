namespace Tomolet.IO;

/// <summary>What to do with slices that a folder already holds.</summary>
internal enum ExistingSlices
{
    Refuse,
    Keep,
    Replace,
}

/// <summary>
/// A folder of one TIFF for each slice, with a manifest. Each file is whole or absent, so the files are the record of progress,
/// and processes that write different slices need no locks.
/// </summary>
internal sealed class SliceFolder
{
    private readonly string _path;
    private readonly Manifest _manifest;
    private readonly VolumeShape _slice;
    private readonly int[] _share;

    /// <summary>The manifest of another run that is to be cleared away.</summary>
    private readonly Manifest? _replaced;

    /// <summary>Checks that the folder may be used, and creates it. No file changes before <see cref="Begin"/>.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="manifest">The whole volume.</param>
    /// <param name="shape">The size of its slices.</param>
    /// <param name="share">The slices that this process answers for. Others may be writing the rest.</param>
    /// <param name="existing">What to do with those of them that are there.</param>
    /// <param name="isShard">Whether other processes may be at work in the folder.</param>
    public SliceFolder(string path, Manifest manifest, VolumeShape shape, int[] share, ExistingSlices existing, bool isShard)
    {
        (_path, _manifest, _slice, _share) = (path, manifest, shape with { Slices = 1 }, share);

        // Slices are listed first: a manifest is written before any of its slices, so it cannot be missed for them.
        int[] present = [.. manifest.Slices.Where(slice => Path.Exists(PathOf(slice)))];
        Manifest? earlier = Manifest.Read(ManifestPath);
        if (present.Except(earlier?.Slices ?? []).Select(NameOf).FirstOrDefault() is { } foreign)
        {
            throw Refuse($"holds {foreign}, which no manifest there lists, so it is not replaced; choose another folder");
        }

        string? difference = earlier is null ? null : manifest.DifferenceFrom(earlier);
        if (difference is not null && (isShard || existing != ExistingSlices.Replace))
        {
            // One shard cannot clear the folder, as it cannot tell whether another already has, and has begun to fill it.
            string fix = isShard ? "remove the folder" : "use --overwrite to start again";
            throw Refuse($"holds another run: {difference}; repeat its input and settings with --resume, or {fix}");
        }

        if (existing == ExistingSlices.Refuse && present.Intersect(share).Any())
        {
            throw Refuse("already holds slices of this run; add --resume to complete them, or --overwrite to start again");
        }

        _replaced = difference is null ? null : earlier;
        Pending = existing == ExistingSlices.Keep ? [.. share.Where(slice => !IsFinished(slice))] : share;
        Create();
    }

    /// <summary>The slices that this process has to write.</summary>
    public int[] Pending { get; }

    private string ManifestPath => Path.Join(_path, Manifest.FileName);

    /// <summary>Whether a folder output could write or remove a file of this name.</summary>
    public static bool Reserves(string name) =>
        name.Equals(Manifest.FileName, StringComparison.OrdinalIgnoreCase)
        || (name.StartsWith("slice_", StringComparison.OrdinalIgnoreCase)
            && name.EndsWith(".tif", StringComparison.OrdinalIgnoreCase));

    /// <summary>Removes what is to be replaced and what killed runs left, and sees that the manifest is there.</summary>
    public void Begin()
    {
        // The old manifest goes last, so that a kill in between leaves no slice without one.
        int[] doomed = _replaced?.Slices ?? Pending;
        Array.ForEach(doomed, slice => File.Delete(PathOf(slice)));
        AtomicFile.RemoveStale(_path, doomed.Union(_share).Select(NameOf));
        if (_replaced is not null)
        {
            File.Delete(ManifestPath);
        }

        Publish();
        AtomicFile.RemoveStale(_path, [Manifest.FileName]);
        Verify();
    }

    public void Write(int slice, ReadOnlySpan<float> image)
    {
        try
        {
            using var file = new OutputFile(PathOf(slice), _slice, overwrite: true);
            file.Write(image);
            file.Commit();
        }
        catch (IOException error)
        {
            string cause = FullDisk.Caused(error) ? "The disk is full" : error.Message.TrimEnd('.');
            throw new IOException($"{PathOf(slice)}: {cause}. Finished slices stay, and --resume adds the rest.", error);
        }
    }

    /// <summary>Fails if another run, started at the same moment with other settings, has taken the folder.</summary>
    public void Verify()
    {
        string? difference = Manifest.Read(ManifestPath) is { } found ? _manifest.DifferenceFrom(found) : "the manifest is gone";
        if (difference is not null)
        {
            throw Refuse($"is being written by another run too: {difference}; remove the folder, and give each run its own");
        }
    }

    private static string NameOf(int slice) => $"slice_{slice:D5}.tif";

    private string PathOf(int slice) => Path.Join(_path, NameOf(slice));

    /// <summary>We never leave a short file, but an interrupted copy of the folder may have.</summary>
    private bool IsFinished(int slice) =>
        new FileInfo(PathOf(slice)) is { Exists: true } file && file.Length > (long)sizeof(float) * _slice.Rows * _slice.Columns;

    private ArgumentException Refuse(string cause) => new($"'{_path}' {cause}.");

    private void Create()
    {
        try
        {
            Directory.CreateDirectory(_path);
        }
        catch (Exception error) when (error is UnauthorizedAccessException || (error is IOException io && !FullDisk.Caused(io)))
        {
            throw Refuse("cannot be made a folder, as a file is in the way or permission is lacking; choose another");
        }
    }

    private void Publish()
    {
        if (File.Exists(ManifestPath))
        {
            return;
        }

        try
        {
            using var file = new AtomicFile(ManifestPath, overwrite: false);
            _manifest.Write(file.Stream);
            file.Commit();
        }
        catch (IOException) when (File.Exists(ManifestPath))
        {
            // Another shard was first. Its manifest is compared with ours next.
        }
    }
}
