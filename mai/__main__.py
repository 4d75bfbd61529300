from mai.cli import main

raise SystemExit(main())
